package org.sallyport.ear.web;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.Base64;
import java.util.HexFormat;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import org.sallyport.sipapp.lab.Lab;

/** A management user, written to the lab's files as WildFly's add-user would. */
record Account(String name, String password) {
  static final Path USERS = Lab.DIRECTORY.resolve("server/configuration/mgmt-users.properties");
  private static final Path GROUPS = USERS.resolveSibling("mgmt-groups.properties");
  private static final AtomicInteger SERIAL = new AtomicInteger();

  static Account in(String groups) throws Exception {
    return named("user" + SERIAL.incrementAndGet(), groups);
  }

  /** Of two lines for one name, the later counts. */
  static Account named(String name, String groups) throws Exception {
    Account account = new Account(name, "pä:ß " + UUID.randomUUID());
    byte[] a1 = (name + ":ManagementRealm:" + account.password).getBytes(StandardCharsets.UTF_8);
    String hash = HexFormat.of().formatHex(MessageDigest.getInstance("MD5").digest(a1));
    write(USERS, Lab.read(USERS) + name + "=" + hash + "\n");
    account.moveTo(groups);
    return account;
  }

  void moveTo(String groups) throws IOException {
    write(GROUPS, Lab.read(GROUPS) + "\n" + name + "=" + groups + "\n");
  }

  void remove() throws IOException {
    write(USERS, Lab.read(USERS).replaceAll("(?m)^" + name + "=.*\n", ""));
  }

  String basic() {
    return "Basic "
        + Base64.getEncoder()
            .encodeToString((name + ":" + password).getBytes(StandardCharsets.UTF_8));
  }

  /** Elytron reads a file that is newer than its last reading, and the kernel's stamps lag. */
  static void write(Path file, String text) throws IOException {
    Files.writeString(file, text, StandardCharsets.ISO_8859_1);
    Files.setLastModifiedTime(file, FileTime.from(Instant.now().plusMillis(1)));
  }
}
