package org.sallyport.cli;

import java.nio.file.Files;
import java.nio.file.Path;

/** Where the parts of the product are, in a built checkout or an unpacked archive. */
public record Installation(Path root) {
  public static Installation find() {
    String root = System.getenv("SALLYPORT_HOME");
    if (root == null) {
      throw new Failure("SALLYPORT_HOME is not set. Start this command with the sallyport script.");
    }
    return new Installation(Path.of(root));
  }

  /** Whether this command is that of the Debian package or the container image. */
  static boolean isPackaged() {
    return "/usr/share/sallyport".equals(System.getenv("SALLYPORT_HOME"));
  }

  public static Path java() {
    return Path.of(System.getProperty("java.home"), "bin", "java");
  }

  public Path launcher() {
    return root.resolve("sallyport");
  }

  public Path wildfly() {
    return root.resolve(isCheckout() ? "ear/target/wildfly" : "wildfly");
  }

  public Path ear() {
    return root.resolve(isCheckout() ? "ear/target/sallyport.ear" : "sallyport.ear");
  }

  public Path serverConfig(String name) {
    return root.resolve("standalone-config").resolve(name);
  }

  /** The launcher tells the two apart in the same way. */
  private boolean isCheckout() {
    return Files.exists(root.resolve("pom.xml"));
  }
}
