package org.sallyport.ear.lab;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.sallyport.sipapp.lab.Child;
import org.sallyport.sipapp.lab.Lab;

/**
 * What the lab's WildFly holds of the machine, as its kernel tells it.
 *
 * @param threads by name, without digits and cut to the kernel's 15 characters
 * @param descriptors by kind; without files, local sockets, and HTTP and management connections
 */
public record Footprint(List<String> threads, List<String> descriptors) {
  private static final Pattern HTTP = Pattern.compile(".*:(1F90|2706)");

  public static Footprint now() {
    Path process = Path.of("/proc/" + server().pid());
    Set<String> ignored = new HashSet<>();
    rows(process, "unix").forEach(row -> ignored.add("socket:[" + row[6] + "]"));
    Stream.concat(rows(process, "tcp"), rows(process, "tcp6"))
        .filter(row -> HTTP.matcher(row[1]).matches())
        .forEach(row -> ignored.add("socket:[" + row[9] + "]"));
    return new Footprint(
        each(process.resolve("task"), task -> Files.readString(task.resolve("comm")).strip())
            .map(name -> name.replaceAll("\\d+", ""))
            .toList(),
        each(process.resolve("fd"), fd -> Files.readSymbolicLink(fd).toString())
            .filter(link -> link.matches("socket:.*|anon_inode:.*|/dev/net/tun"))
            .filter(link -> !ignored.contains(link))
            .map(link -> link.replaceAll(":\\[\\d+]", ""))
            .toList());
  }

  /** Runs a diagnostic command in WildFly's JVM. */
  public static String jcmd(String command) {
    String jcmd = Path.of(System.getProperty("java.home"), "bin/jcmd").toString();
    return Child.run(jcmd, "-J-XX:TieredStopAtLevel=1", "" + server().pid(), command).ok();
  }

  /** What this holds and the other did not. */
  public Footprint beyond(Footprint other) {
    return new Footprint(minus(threads, other.threads), minus(descriptors, other.descriptors));
  }

  private static List<String> minus(List<String> all, List<String> some) {
    List<String> rest = new ArrayList<>(all);
    some.forEach(rest::remove);
    return rest;
  }

  private static ProcessHandle server() {
    String mark = "-Dsallyport.data=" + Lab.DATA;
    return ProcessHandle.current()
        .children()
        .filter(child -> child.info().commandLine().orElse("").contains(mark))
        .findFirst()
        .orElseThrow();
  }

  private static Stream<String[]> rows(Path process, String table) {
    return Lab.read(process.resolve("net/" + table))
        .lines()
        .skip(1)
        .map(line -> line.strip().split(" +"));
  }

  private interface Reading {
    String of(Path entry) throws IOException;
  }

  private static Stream<String> each(Path directory, Reading reading) {
    List<String> found = new ArrayList<>();
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(directory)) {
      for (Path entry : entries) {
        try {
          found.add(reading.of(entry));
        } catch (IOException e) {
          if (Files.exists(entry)) {
            throw e;
          }
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return found.stream();
  }
}
