package org.sallyport.ear.lab;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.sallyport.sipapp.lab.Failures;
import org.sallyport.sipapp.lab.InternalErrors;

/** No input causes an internal error, so these tests write the lines that a server would. */
class OwnServerErrorsTest {
  @TempDir private static Path directory;

  @Test
  void onlyTheTestWhoseServerLoggedAnInternalErrorFails() {
    assertThat(Failures.of(WithServersIT.class))
        .containsOnlyKeys("hasAFault()")
        .extractingByKey("hasAFault()")
        .asString()
        .contains("made up");
  }

  /** Only the test above runs these. */
  static class WithServersIT {
    private static final InternalErrors READER = new InternalErrors();

    @RegisterExtension
    static final OwnServerErrors CHECK =
        new OwnServerErrors(() -> OwnServerErrors.take(READER, directory, Path.of("")));

    @Test
    void hasAFault() throws IOException {
      log("internal-error");
    }

    @Test
    void refusesAPhone() throws IOException {
      log("wrong-response");
    }

    private static void log(String code) throws IOException {
      Files.writeString(
          Files.createDirectories(directory.resolve(code + "/data/log")).resolve("security.log"),
          "2030-01-01T00:00:00.000Z refused code=\""
              + code
              + "\" who=\"192.0.2.1\" text=\"made up\"\n");
    }
  }
}
