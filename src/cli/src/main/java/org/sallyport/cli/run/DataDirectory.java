package org.sallyport.cli.run;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipal;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Stream;
import org.sallyport.cli.Failure;
import org.sallyport.cli.Installation;
import org.sallyport.cli.PrivateFile;
import org.sallyport.core.settings.Setting;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.settings.SharedSecret;

/** The directory of one server, held against any other for as long as this is open. */
public final class DataDirectory implements AutoCloseable {
  /**
   * WildFly's files of users, as they are while there is none. An administrator may add to them.
   */
  private static final Map<String, String> USER_FILES =
      Map.of(
          "mgmt-users.properties",
          "#$REALM_NAME=ManagementRealm$\n",
          "mgmt-groups.properties",
          "",
          "application-users.properties",
          "#$REALM_NAME=ApplicationRealm$\n",
          "application-roles.properties",
          "");

  private static final int STICKY = 0x200;

  private final Path root;
  private final FileChannel lock;

  private DataDirectory(Path root, FileChannel lock) {
    this.root = root;
    this.lock = lock;
  }

  /** Makes the directory if need be, and returns where in it WildFly's files of users are. */
  public static Path withUserFiles(Path root) throws IOException {
    createAsOwner(root);
    addUserFiles(configuration(root));
    return configuration(root);
  }

  /** For a command that changes the directory while no server runs. */
  public static DataDirectory claimAsOwner(Path root) throws IOException {
    createAsOwner(root);
    return claim(root);
  }

  private static void createAsOwner(Path root) throws IOException {
    create(root);
    // What root wrote there, a server that runs as another user could not read.
    Path probe = Files.createTempFile(root, "owner", null);
    UserPrincipal user = Files.getOwner(probe);
    Files.delete(probe);
    if (!user.equals(Files.getOwner(root))) {
      throw new Failure(
          root
              + " belongs to another user. Run this as its owner: sudo -u "
              + Files.getOwner(root).getName()
              + " ...");
    }
  }

  static Path configuration(Path root) {
    return root.resolve("server/configuration");
  }

  private static void addUserFiles(Path configuration) throws IOException {
    Files.createDirectories(configuration);
    for (Map.Entry<String, String> empty : USER_FILES.entrySet()) {
      if (Files.notExists(configuration.resolve(empty.getKey()))) {
        Files.writeString(configuration.resolve(empty.getKey()), empty.getValue());
      }
    }
  }

  private static void create(Path root) throws IOException {
    // H2 ends a file name at a semicolon, and WildFly expands ${...}.
    if (Stream.of(";", "${", "\\").anyMatch(root.toString()::contains)) {
      throw new Failure(
          "The database cannot live in " + root + ". Choose a path without ; or \\ or ${.");
    }
    Files.createDirectories(root);
    if (((Integer) Files.getAttribute(root, "unix:mode") & STICKY) != 0) {
      throw new Failure(root + " is shared by all users. Give --data a directory of its own.");
    }
    Files.setPosixFilePermissions(root, PosixFilePermissions.fromString("rwx------"));
  }

  static DataDirectory claim(Path root) {
    try {
      create(root);
      FileChannel lock =
          FileChannel.open(
              root.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
      if (lock.tryLock() == null) {
        lock.close();
        throw new Failure(
            "A server is already running on "
                + root
                + ". Stop it, or give this one its own --data.");
      }
      return new DataDirectory(root, lock);
    } catch (IOException e) {
      throw Failure.of("Cannot use " + root + " as the data directory", e);
    }
  }

  /** Lays out WildFly's base directory for this run. */
  void prepare(Installation installation, Map<String, String> given, Settings settings) {
    Path stock = installation.wildfly().resolve("standalone/configuration");
    Path configuration = configuration(root);
    try {
      deleteTree(base().resolve("deployments"));
      deleteTree(base().resolve("tmp"));
      for (Path directory :
          List.of(base().resolve("deployments"), root.resolve("applications"), logs())) {
        Files.createDirectories(directory);
      }
      addUserFiles(configuration);
      new ServerXml(configuration)
          .update(
              stock.resolve(settings.isClustered() ? "sallyport-cluster.xml" : "sallyport.xml"));
      // WildFly rewrites it, and a copy would keep the mode of a read-only installation.
      PrivateFile.write(
          configuration.resolve("logging.properties"),
          Files.readAllBytes(installation.serverConfig("logging.properties")));
      Files.copy(installation.ear(), base().resolve("deployments/sallyport.ear"));
      writeSettings(withSecretInFile(given), ClusterSetup.prepare(settings, base()));
    } catch (IOException e) {
      throw Failure.of("Cannot set up the server in " + base(), e);
    }
  }

  public Path root() {
    return root;
  }

  Path base() {
    return root.resolve("server");
  }

  Path logs() {
    return root.resolve("log");
  }

  Path settingsFile() {
    return LastRun.file(root);
  }

  /** The file in which WildFly reports that the EAR is {@code deployed} or has {@code failed}. */
  Path marker(String outcome) {
    return base().resolve("deployments/sallyport.ear." + outcome);
  }

  @Override
  public void close() throws IOException {
    lock.close();
  }

  /**
   * WildFly 39 gives every role the system properties in a read-resource of its runtime MBean, so
   * the property only names a file.
   */
  Map<String, String> withSecretInFile(Map<String, String> settings) throws IOException {
    Path file = base().resolve("radius-secret.run");
    String secret = settings.getOrDefault(SettingKeys.RADIUS_SECRET.name(), "");
    Files.deleteIfExists(file);
    if (secret.isEmpty() || SharedSecret.file(secret).isPresent()) {
      return settings;
    }
    PrivateFile.write(file, secret.replaceFirst("^@", "").getBytes(StandardCharsets.UTF_8));
    Map<String, String> changed = new HashMap<>(settings);
    changed.put(SettingKeys.RADIUS_SECRET.name(), "@" + file);
    return changed;
  }

  private void writeSettings(Map<String, String> settings, Map<String, String> others)
      throws IOException {
    Properties properties = new Properties();
    others.forEach(properties::setProperty);
    settings.forEach(
        (name, value) -> properties.setProperty(Setting.PROPERTY_PREFIX + name, value));
    Files.deleteIfExists(settingsFile());
    Files.createFile(
        settingsFile(),
        PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
    try (OutputStream out = Files.newOutputStream(settingsFile())) {
      properties.store(out, "Written by each sallyport run");
    }
  }

  private static void deleteTree(Path top) throws IOException {
    if (Files.exists(top)) {
      try (Stream<Path> tree = Files.walk(top)) {
        for (Path path : tree.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(path);
        }
      }
    }
  }
}
