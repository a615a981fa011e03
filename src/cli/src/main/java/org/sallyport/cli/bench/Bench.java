package org.sallyport.cli.bench;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sallyport.cli.Failure;
import org.sallyport.cli.Installation;
import org.sallyport.cli.demo.DemoNetwork;
import org.sallyport.core.net.Addresses;
import org.sallyport.hss.file.SubscriberFile;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.phone.load.Crowd;
import org.sallyport.phone.load.LoadAccess;
import org.sallyport.phone.load.Population;
import org.sallyport.phone.tls.TlsOptions;

/**
 * What all modes share.
 *
 * @param work where data and logs go; unlike the stage's own directory, it is on a disk
 * @param server the installation whose core is measured
 */
record Bench(DemoNetwork network, Path work, BenchOptions options, Installation server) {
  /** The shared address space of RFC 6598. */
  static final String PHONES = "100.64.0.0/10";

  static final InetSocketAddress PCSCF = new InetSocketAddress(DemoNetwork.CORE, 5060);

  /** For all that a JVM opens besides the phones' connections. */
  private static final int SPARE_FILES = 2000;

  /** The part of a mode that a profile covers. */
  interface Measured<T> {
    T run() throws IOException, InterruptedException;
  }

  static void say(String progress) {
    System.err.println(progress);
  }

  /** Fails if the server could not take them. */
  Population population(int size) throws IOException {
    if (size > SubscriberFile.MAX_ROWS) {
      throw new Failure(
          "This run needs "
              + size
              + " subscribers, and "
              + SubscriberFile.MAX_ROWS
              + " is the most. Ask for less.");
    }
    long files = ProcessUsage.openFileLimit();
    if (options.access.isStream() && files < size + SPARE_FILES) {
      throw new Failure(
          size
              + " connections need "
              + (size + SPARE_FILES)
              + " open files, and the limit is "
              + files
              + ". Raise it with ulimit -n, or lower --phones.");
    }
    return new Population(1, size, Addresses.parse("100.64.0.1"));
  }

  Path subscriberFile(Population population) throws IOException {
    return subscriberFile(population, population.size());
  }

  /** Of the first so many. */
  Path subscriberFile(Population population, int count) throws IOException {
    return Files.write(
        work.resolve("subscribers.csv"),
        population
            .subscriberFile(options.access == LoadAccess.TLS)
            .lines()
            .limit(1L + count)
            .toList());
  }

  /** A core with its built-in HSS, for the access that was asked for. */
  ServerUnderTest start(Population population) throws IOException, InterruptedException {
    say("Starting the core with " + population.size() + " made-up subscribers.");
    return startWith(subscriberFile(population));
  }

  /** Settings on the command line override these. */
  ServerUnderTest startWith(@Nullable Path subscribers, String... settings)
      throws IOException, InterruptedException {
    Map<String, String> byName = new LinkedHashMap<>();
    Stream.of(
            List.of("mechanisms=" + options.access.mechanism().token()),
            List.of(settings),
            options.settings)
        .flatMap(List::stream)
        .forEach(setting -> byName.put(setting.split("=", 2)[0], setting));
    ServerUnderTest core =
        new ServerUnderTest(
            network, server, work.resolve("sallyport"), List.copyOf(byName.values()), subscribers);
    if (options.profile != null) {
      // The first recording throws all compiled code away, so it must come before the warm-up.
      core.startProfile();
      core.stopProfile(options.profile);
    }
    return core;
  }

  Crowd crowd(Population population, ServerUnderTest core) throws IOException, IpsecException {
    return options.access == LoadAccess.TLS
        ? Crowd.onTls(
            population,
            PCSCF,
            TlsOptions.trusting(core.data().resolve("tls/ca.pem"), "pcscf." + population.domain()))
        : Crowd.open(population, PCSCF, options.access);
  }

  <T> T profiled(ServerUnderTest core, Measured<T> phase) throws IOException, InterruptedException {
    return profiled(core, "", phase);
  }

  /** For a second profile, whose file has this before its name. */
  <T> T profiled(ServerUnderTest core, String prefix, Measured<T> phase)
      throws IOException, InterruptedException {
    Path file = options.profile;
    if (file == null) {
      return phase.run();
    }
    core.startProfile();
    T result = phase.run();
    core.stopProfile(file.resolveSibling(prefix + file.getFileName()));
    return result;
  }

  void idle(int otherwise) throws InterruptedException {
    int seconds = options.idle(otherwise);
    say("Idle for " + seconds + " s.");
    TimeUnit.SECONDS.sleep(seconds);
  }

  /** The command that runs one of our main classes, with these jars too. Arguments may be added. */
  static List<String> java(Class<?> main, List<String> jars) {
    List<String> path = new ArrayList<>(List.of(System.getProperty("java.class.path")));
    path.addAll(jars);
    return new ArrayList<>(
        List.of(
            Installation.java().toString(),
            "-XX:+UseSerialGC",
            "-XX:-UsePerfData",
            "--enable-native-access=ALL-UNNAMED",
            "-cp",
            String.join(":", path),
            main.getName()));
  }
}
