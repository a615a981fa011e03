package org.sallyport.cli.bench;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sallyport.cli.Failure;
import org.sallyport.hss.file.SubscriberFile;
import org.sallyport.phone.load.LoadAccess;
import picocli.CommandLine.Option;

/** The options of all modes. A mode has its own defaults for those that are not given. */
final class BenchOptions {
  private static final int MOST = SubscriberFile.MAX_ROWS;

  @Option(names = "--rate", paramLabel = "N", description = "Attempts a second.")
  private @Nullable Integer rate;

  @Option(names = "--seconds", paramLabel = "N", description = "How long a measured phase lasts.")
  private @Nullable Integer seconds;

  @Option(
      names = "--rounds",
      paramLabel = "N",
      description = "How often overload and --against measure each side. Default: 3")
  int rounds = 3;

  @Option(names = "--phones", paramLabel = "N", description = "How many phones there are.")
  private @Nullable Integer phones;

  @Option(
      names = "--warm-up",
      paramLabel = "N",
      description = "Registrations before anything is measured. Default: 15000")
  int warmUp = 15_000;

  @Option(
      names = "--access",
      paramLabel = "udp|tcp|tls|unprotected",
      description = "How the phones register; udp and tcp are inside ESP. Default: udp")
  LoadAccess access = LoadAccess.UDP;

  @Option(names = "--set", paramLabel = "NAME=VALUE", description = "A setting for the server.")
  List<String> settings = new ArrayList<>();

  @Option(
      names = "--profile",
      paramLabel = "FILE",
      description = "Records the server's measured phase with Java Flight Recorder.")
  @Nullable Path profile;

  @Option(
      names = "--keep",
      paramLabel = "DIR",
      description = "Works in this new directory, and leaves the data and logs there.")
  @Nullable Path keep;

  @Option(
      names = "--up-to",
      paramLabel = "N",
      description = "The highest rate that a warm-up or a search for the peak tries.")
  int upTo = 100_000;

  @Option(
      names = "--kills",
      paramLabel = "N",
      description = "For sms: how often the server is killed, 20 by default.")
  int kills = 20;

  @Option(names = "--takeovers", paramLabel = "N", description = "For failover. Default: 100")
  int takeovers = 100;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "For failover: picks the faults and their moments.")
  long seed = 1;

  @Option(
      names = "--idle",
      paramLabel = "SECONDS",
      description = "The rest before the server is weighed. With 0, calls does not weigh it.")
  private @Nullable Integer idle;

  @Option(
      names = "--plot",
      paramLabel = "FILE",
      description = "Where latency writes. Default: latency.svg")
  Path plot = Path.of("latency.svg");

  @Option(
      names = "--untuned",
      description = "For --against: default hash sizes and memory manager, and the schema check.")
  boolean untuned;

  int idle(int otherwise) {
    return idle == null ? otherwise : idle;
  }

  int rate(int otherwise) {
    return rate == null ? otherwise : rate;
  }

  boolean hasRate() {
    return rate != null;
  }

  int seconds(int otherwise) {
    return seconds == null ? otherwise : seconds;
  }

  int phones(int otherwise) {
    return phones == null ? otherwise : phones;
  }

  void check() {
    requireRange("--rate", rate(1), 1, 100_000);
    requireRange("--seconds", seconds(1), 1, 20_000);
    requireRange("--rounds", rounds, 3, 100);
    requireRange("--takeovers", takeovers, 1, 200);
    requireRange("--up-to", upTo, 1, 100_000);
    requireRange("--idle", idle(0), 0, 20_000);
    requireRange("--phones", phones(2), 2, MOST);
    requireRange("--warm-up", warmUp, 0, MOST);
    if (profile != null) {
      requireWritable(profile);
    }
  }

  static void requireWritable(Path file) {
    if (Files.isDirectory(file)
        || !Files.isWritable(
            Files.exists(file) ? file : file.toAbsolutePath().resolveSibling("."))) {
      throw new Failure("Cannot write " + file + ". Name a file in a directory of yours.");
    }
  }

  /** For the modes with calls and MESSAGEs. */
  void requireDatagrams() {
    if (access.isStream()) {
      throw new Failure("This mode needs --access udp or unprotected.");
    }
  }

  private static void requireRange(String name, int value, int least, int most) {
    if (value < least || value > most) {
      throw new Failure(name + " is " + least + " to " + most + ", not " + value + ".");
    }
  }
}
