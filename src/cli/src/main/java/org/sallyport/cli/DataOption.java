package org.sallyport.cli;

import java.nio.file.Path;
import org.sallyport.cli.api.ManagementApi;
import picocli.CommandLine.Option;

/** How a command finds the running server. */
public final class DataOption {
  @Option(
      names = "--data",
      paramLabel = "DIR",
      defaultValue = "data",
      description = "The running server's data directory. " + DefaultData.HELP)
  private Path directory;

  public ManagementApi api() {
    return ManagementApi.of(directory);
  }
}
