package org.sallyport.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class DefaultDataTest {
  @ParameterizedTest
  @CsvSource({
    "status, service, false, service",
    "subscribers list, service, false, service",
    "backup file, service, false, service",
    "status, service data/photos, false, service",
    "status, service data/server, true, data",
    "status, other, true, data",
    "status --data=named, service, true, named",
    "admin add alice, service, true, service",
    "restore file, service, true, service",
    "admin add alice, service, false, data",
    "restore file, service, false, data",
    "run, service, true,"
  })
  void aCommandGetsItsDirectory(
      String command, String existing, boolean packaged, String expected, @TempDir Path top)
      throws IOException {
    for (String directory : existing.split(" ")) {
      Files.createDirectories(top.resolve(directory));
    }

    List<CommandLine> parsed =
        Main.commands(new DefaultData(top.resolve("data"), top.resolve("service"), packaged))
            .parseArgs(command.split(" "))
            .asCommandLineList();

    Path chosen = parsed.get(parsed.size() - 1).getCommandSpec().findOption("--data").getValue();
    assertThat(chosen == null ? null : chosen.getFileName().toString()).isEqualTo(expected);
  }
}
