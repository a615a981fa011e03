package org.sallyport.cli.manage;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.sallyport.api.Terminal;
import org.sallyport.cli.DataOption;
import org.sallyport.cli.PrivateFile;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sallyport trace}. */
@Command(
    name = "trace",
    description =
        "Writes a phone's recent SIP, in clear, and its Cx as a pcapng file. Keys are masked.")
public final class TraceCommand implements Runnable {
  @Mixin private DataOption data;

  @Parameters(paramLabel = "WHO", description = "An IMSI, MSISDN or IMPI, or a phone's address.")
  private String who;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description = "Default: WHO.pcapng, or esp_sa with --esp-keys")
  private @Nullable Path output;

  @Option(
      names = "--esp-keys",
      description =
          "Writes the phone's SAs with their keys instead, as Wireshark's ESP SA table. The server logs this.")
  private boolean keys;

  @Override
  public void run() {
    byte[] content = keys ? data.api().espKeys(who) : data.api().trace(who);
    Path file =
        output != null
            ? output
            : Path.of(keys ? "esp_sa" : who.replaceAll("[^\\w.+@-]", "_") + ".pcapng");
    PrivateFile.write(file, content);
    System.out.println("Wrote " + Terminal.safe(file.toString()));
  }
}
