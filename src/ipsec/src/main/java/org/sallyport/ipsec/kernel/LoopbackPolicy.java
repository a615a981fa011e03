package org.sallyport.ipsec.kernel;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Linux exempts IPv4 on lo from IPsec. Left so, any local program could send to a guarded port in
 * clear, and a phone on this machine would be served without ESP.
 */
final class LoopbackPolicy {
  static final Path SYSCTLS = Path.of("/proc/sys/net/ipv4/conf/lo");

  private final List<Path> switches;
  private final Set<Path> changed = new HashSet<>();
  private boolean needed;

  LoopbackPolicy(Path sysctls) {
    switches = List.of(sysctls.resolve("disable_xfrm"), sysctls.resolve("disable_policy"));
  }

  void checkEnforceable() throws IOException {
    for (Path path : switches) {
      if (isExempt(path) && !opensForWriting(path)) {
        throw new IOException(path + " is read-only here; have it set to 0");
      }
    }
  }

  /** Returns false if there was nothing to change. */
  boolean enforce() throws IOException {
    needed = true;
    boolean any = false;
    for (Path path : switches) {
      if (isExempt(path)) {
        Files.writeString(path, "0");
        changed.add(path);
        any = true;
      }
    }
    return any;
  }

  /** Whether it has been enforced, and so must stay so. */
  boolean isNeeded() {
    return needed;
  }

  boolean isChanged() {
    return !changed.isEmpty();
  }

  void restore() throws IOException {
    for (Path path : changed) {
      Files.writeString(path, "1");
    }
  }

  /** {@code Files.isWritable} would overlook a user's ambient capabilities. */
  private static boolean opensForWriting(Path path) {
    try {
      Files.newByteChannel(path, StandardOpenOption.WRITE).close();
      return true;
    } catch (IOException refused) {
      return false;
    }
  }

  private static boolean isExempt(Path path) throws IOException {
    // A sysctl gives its value only to a first read that takes it whole.
    return !Files.readAllLines(path).equals(List.of("0"));
  }
}
