package org.sallyport.cli.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What processes use, as /proc tells it. */
final class ProcessUsage {
  private ProcessUsage() {}

  /** User and system time of the process and its living descendants, in milliseconds. */
  static long cpuMs(ProcessHandle root) {
    return Stream.concat(Stream.of(root), root.descendants())
        .mapToLong(ProcessUsage::ownCpuMs)
        .sum();
  }

  static long ownCpuMs(ProcessHandle process) {
    return process.info().totalCpuDuration().orElse(Duration.ZERO).toMillis();
  }

  static long threads(ProcessHandle process) throws IOException {
    return status(process, "Threads");
  }

  static long residentBytes(ProcessHandle process) throws IOException {
    return 1024 * status(process, "VmRSS");
  }

  static long sockets(ProcessHandle process) throws IOException {
    try (Stream<Path> open = Files.list(Path.of("/proc/" + process.pid() + "/fd"))) {
      return open.filter(ProcessUsage::isSocket).count();
    }
  }

  /** A JVM raises its own limit to the hard one. */
  static long openFileLimit() throws IOException {
    Matcher limit =
        Pattern.compile("Max open files +(\\d+)")
            .matcher(Files.readString(Path.of("/proc/self/limits")));
    return limit.find() ? Long.parseLong(limit.group(1)) : Long.MAX_VALUE;
  }

  /** The value of the first line {@code name: value}. */
  static Optional<String> field(Path file, String name) throws IOException {
    return Files.readAllLines(file).stream()
        .map(line -> line.split("\\s*:\\s*", 2))
        .filter(parts -> parts.length == 2 && parts[0].equals(name))
        .map(parts -> parts[1])
        .findFirst();
  }

  private static long status(ProcessHandle process, String name) throws IOException {
    String value = field(Path.of("/proc/" + process.pid() + "/status"), name).orElseThrow();
    return Long.parseLong(value.replace(" kB", ""));
  }

  private static boolean isSocket(Path descriptor) {
    try {
      return Files.readSymbolicLink(descriptor).toString().startsWith("socket:");
    } catch (IOException closedMeanwhile) {
      return false;
    }
  }
}
