package org.sallyport.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.Gson;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.sallyport.api.Terminal;

class TerminalTest {
  private static final String HOSTILE = "a\033[2J\r\n" + (char) 0x9b + (char) 0x202e + "é";

  @Test
  void tablesHoldNoControlCharacters() {
    assertThat(Terminal.table(List.of(List.of(HOSTILE, "x"), List.of("b", "y"))))
        .isEqualTo("a?[2J????é  x\nb           y\n");
  }

  @Test
  void jsonKeepsItsValueWithThemEscaped() {
    String json = Terminal.safeJson(new Gson().toJson(HOSTILE));
    assertThat(json).matches("[ -~é]+");
    assertThat(new Gson().fromJson(json, String.class)).isEqualTo(HOSTILE);
  }
}
