package org.sallyport.state.store;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import javax.sql.DataSource;

/** The file that holds the vault's key, and the check that it belongs to the database. */
public final class KeyFile {
  public static final String NAME = "vault.key";

  private static final String CHECK_ROW = "vault_check";
  private static final String UNIQUE_VIOLATION = "23505";
  private static final Set<String> UNDEFINED_TABLE = Set.of("42P01", "42S02", "42S04");

  private KeyFile() {}

  /** Reads the key from the data directory. Makes one only for a database that has had none. */
  public static VaultKey load(Path directory, DataSource source) {
    Path file = directory.resolve(NAME).toAbsolutePath();
    try (Connection connection = source.getConnection()) {
      if (readCheck(connection).isEmpty()) {
        introduce(file, connection);
      }
      return matching(file, readCheck(connection).orElseThrow());
    } catch (IOException e) {
      throw unreadable(file, e);
    } catch (SQLException e) {
      throw new StoreException("The database cannot be read: " + e.getMessage(), e);
    }
  }

  /** Fails as {@link #load} would, and changes nothing. */
  public static void verify(Path directory, Connection connection) throws SQLException {
    Path file = directory.resolve(NAME).toAbsolutePath();
    try {
      Optional<byte[]> check = readCheck(connection);
      if (check.isPresent()) {
        matching(file, check.get());
      }
    } catch (IOException e) {
      throw unreadable(file, e);
    } catch (SQLException e) {
      if (!UNDEFINED_TABLE.contains(String.valueOf(e.getSQLState()))) {
        throw e;
      }
    }
  }

  /** The key itself, for a backup of the database. */
  public static byte[] export(Path directory, Connection connection) throws SQLException {
    Path file = directory.resolve(NAME).toAbsolutePath();
    try {
      matching(
          file, readCheck(connection).orElseThrow(() -> unusable(file, "is not the database's")));
      return Files.readAllBytes(file);
    } catch (IOException e) {
      throw unreadable(file, e);
    }
  }

  /**
   * Makes this the directory's key. Returns the new name of a file with another, if there was one.
   */
  public static Optional<Path> install(Path directory, byte[] key, String suffix)
      throws IOException {
    Path file = directory.resolve(NAME).toAbsolutePath();
    Optional<Path> kept = Optional.empty();
    if (Files.exists(file)) {
      if (MessageDigest.isEqual(Files.readAllBytes(file), key)) {
        return kept;
      }
      kept = Optional.of(Files.move(file, file.resolveSibling(NAME + "." + suffix)));
    }
    create(file, key);
    return kept;
  }

  /** Of two nodes that start at once, the first to store its check gives the database its key. */
  private static void introduce(Path file, Connection connection) throws IOException, SQLException {
    boolean fresh = !Files.exists(file);
    if (fresh) {
      byte[] key = new byte[VaultKey.LENGTH];
      new SecureRandom().nextBytes(key);
      create(file, key);
    }
    try {
      writeCheck(connection, read(file).seal(new byte[0], CHECK_ROW));
    } catch (SQLException e) {
      if (!UNIQUE_VIOLATION.equals(e.getSQLState())) {
        throw e;
      }
      if (fresh) {
        Files.delete(file);
      }
    }
  }

  private static VaultKey matching(Path file, byte[] check) throws IOException {
    VaultKey key = read(file);
    if (!opens(key, check)) {
      throw unusable(file, "belongs to another database");
    }
    return key;
  }

  private static VaultKey read(Path file) throws IOException {
    if (!Files.exists(file)) {
      throw unusable(file, "is missing");
    }
    if (Files.size(file) != VaultKey.LENGTH) {
      throw unusable(file, "is damaged");
    }
    return new VaultKey(Files.readAllBytes(file));
  }

  private static StoreException unreadable(Path file, IOException cause) {
    return new StoreException(
        "The key file " + file + " cannot be read or made; check its owner and mode: " + cause,
        cause);
  }

  private static StoreException unusable(Path file, String fault) {
    return new StoreException(
        "The key file "
            + file
            + " "
            + fault
            + ", so the stored keys cannot be read. Copy vault.key from a node that uses this"
            + " database, or restore a backup into an empty one.");
  }

  private static boolean opens(VaultKey key, byte[] check) {
    try {
      return key.open(check, CHECK_ROW).length == 0;
    } catch (StoreException wrongKey) {
      return false;
    }
  }

  /** The file appears whole or not at all, and is on disk before anything is sealed under it. */
  private static void create(Path file, byte[] key) throws IOException {
    Path directory = Files.createDirectories(Objects.requireNonNull(file.getParent()));
    Path draft =
        Files.createTempFile(
            directory,
            NAME,
            ".new",
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
    Files.write(draft, key, StandardOpenOption.WRITE, StandardOpenOption.SYNC);
    Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    try (FileChannel entries = FileChannel.open(directory)) {
      entries.force(true);
    }
  }

  private static Optional<byte[]> readCheck(Connection connection) throws SQLException {
    try (PreparedStatement select = connection.prepareStatement("SELECT sealed FROM vault_check");
        ResultSet rows = select.executeQuery()) {
      return rows.next() ? Optional.of(rows.getBytes(1)) : Optional.empty();
    }
  }

  private static void writeCheck(Connection connection, byte[] sealed) throws SQLException {
    try (PreparedStatement insert =
        connection.prepareStatement("INSERT INTO vault_check (id, sealed) VALUES (1, ?)")) {
      insert.setBytes(1, sealed);
      insert.executeUpdate();
    }
  }
}
