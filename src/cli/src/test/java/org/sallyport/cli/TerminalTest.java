package org.sallyport.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.sallyport.api.Json;
import org.sallyport.api.Terminal;

class TerminalTest {
  private static final String HOSTILE = "a\033[2J\r\n" + (char) 0x9b + (char) 0x202e + "é";

  @Test
  void tablesHoldNoControlCharacters() {
    assertThat(Terminal.table(List.of(List.of(HOSTILE, "x"), List.of("b", "y"))))
        .isEqualTo("a?[2J????é  x\nb           y\n");
  }

  @Test
  void jsonKeepsItsValueWithThemEscaped() throws IOException {
    String json = Terminal.safeJson(Json.write(HOSTILE));
    assertThat(json).matches("[ -~é]+");
    assertThat(Json.read(json, String.class)).isEqualTo(HOSTILE);
  }
}
