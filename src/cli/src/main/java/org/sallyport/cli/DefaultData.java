package org.sallyport.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.IDefaultValueProvider;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * Chooses the data directory of a command that was given none: a server's in the current directory,
 * or else the service's. It leaves {@code run} alone, which must never take the service's.
 *
 * @param packaged whether this installation is the service's own
 */
public record DefaultData(Path local, Path service, boolean packaged)
    implements IDefaultValueProvider {
  public static final String HELP = "Default: ./data, or else the service's";

  /** These make a directory that is missing, for a later {@code run} to use. */
  private static final Set<String> CREATING = Set.of("sallyport admin add", "sallyport restore");

  public static DefaultData here() {
    return new DefaultData(
        Path.of("data"), Path.of("/var/lib/sallyport"), Installation.isPackaged());
  }

  @Override
  public @Nullable String defaultValue(ArgSpec argument) {
    if (!(argument instanceof OptionSpec option)
        || !option.longestName().equals("--data")
        || option.defaultValue() == null) {
      return null;
    }
    boolean creates = CREATING.contains(option.command().qualifiedName());
    return (findsService() && (packaged || !creates) ? service : local).toString();
  }

  public boolean findsService() {
    return Files.isDirectory(service) && !isLocalInUse();
  }

  /** Many a directory is called data. One that we cannot look into may be a server's. */
  private boolean isLocalInUse() {
    return Files.isDirectory(local)
        && !Stream.of("api-access", "server", "vault.key")
            .map(local::resolve)
            .allMatch(Files::notExists);
  }
}
