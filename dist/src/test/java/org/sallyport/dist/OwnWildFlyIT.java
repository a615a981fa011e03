package org.sallyport.dist;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Runs the steps that the archive's docs/install.md gives for a stock WildFly, as they stand. */
class OwnWildFlyIT {
  @Test
  void aPhoneRegistersWithTheEarOnAStockWildFly() throws IOException {
    Host.install();
    Path work = Files.createDirectory(Host.FILES.resolve("own server"));
    Path zip = Path.of(System.getProperty("wildfly.zip"));
    Files.createSymbolicLink(work.resolve(zip.getFileName().toString().replace("-dist", "")), zip);
    String data = "--data=" + work.resolve("data");

    try (Child server =
        new Child(
            work,
            List.of(
                "env",
                "SALLYPORT=" + Host.INSTALLATION,
                "JAVA_OPTS=-XX:TieredStopAtLevel=1",
                "bash",
                "-ec",
                steps()))) {
      server.awaitOutput("is connected");
      await()
          .atMost(Duration.ofMinutes(1))
          .untilAsserted(() -> Child.start(Host.LAUNCHER, "status", data).ok());
      Child.start(Host.LAUNCHER, "subscribers", "import", Host.SIMS, data).ok();

      try (Child phone = Host.registeredPhone(Host.ADDRESS)) {
        Host.assertEspWasUsed(Child.start(Host.LAUNCHER, "sas", data).ok());
        phone.stop();
      }
    }
    Host.assertNoInternalError(work);
  }

  private static String steps() throws IOException {
    Matcher block =
        Pattern.compile("(?s)## Your own WildFly\n.*?```sh\n(.*?)```")
            .matcher(Files.readString(Host.INSTALLATION.resolve("docs/install.md")));
    assertThat(block.find()).isTrue();
    return block.group(1);
  }
}
