package org.sallyport.state.backup;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;
import org.sallyport.state.store.StoreException;
import org.sallyport.state.store.VaultKey;

/** A file that {@link Backup} wrote, and that is known to be whole. */
public final class BackupFile {
  private static final byte[] GZIP = {0x1f, (byte) 0x8b};
  private static final int BATCH = 500;
  private static final String FOREIGN =
      "is not a backup. Name a file as sallyport backup wrote it, neither unpacked nor converted.";
  private static final String DAMAGED = "is damaged. Copy it again, or take another backup.";

  private final Path path;
  private final Instant made;
  private final String schemaVersion;
  private final byte[] key;

  private BackupFile(Path path, List<@Nullable String> header) {
    this.path = path;
    if (header.size() < 2 || !Backup.MAGIC.equals(header.get(0))) {
      throw refused(path, FOREIGN);
    }
    if (!Backup.FORMAT.equals(header.get(1))) {
      throw newer();
    }
    try {
      made = Instant.parse(String.valueOf(header.get(2)));
      schemaVersion = String.valueOf(header.get(3));
      key = Base64.getDecoder().decode(String.valueOf(header.get(4)));
    } catch (DateTimeException | IllegalArgumentException | IndexOutOfBoundsException e) {
      throw refused(path, DAMAGED);
    }
    if (!schemaVersion.matches("[0-9]+(\\.[0-9]+)*")
        || (key.length != 0 && key.length != VaultKey.LENGTH)) {
      throw refused(path, DAMAGED);
    }
  }

  /**
   * Reads it to its end, where its checksum is.
   *
   * @throws StoreException with a sentence, which quotes nothing of the file
   */
  public static BackupFile open(Path path) throws IOException {
    try (InputStream in = Files.newInputStream(path)) {
      if (!Arrays.equals(in.readNBytes(GZIP.length), GZIP)) {
        throw refused(path, FOREIGN);
      }
    }
    try (InputStream in = unpacked(path)) {
      in.transferTo(OutputStream.nullOutputStream());
    } catch (EOFException e) {
      throw refused(path, "is cut off. Copy it again, or take another backup.");
    } catch (ZipException e) {
      throw refused(path, DAMAGED);
    }
    try (JsonParser json = new JsonFactory().createParser(unpacked(path))) {
      return new BackupFile(path, line(json));
    } catch (JsonProcessingException e) {
      throw refused(path, FOREIGN);
    }
  }

  public Instant made() {
    return made;
  }

  String schemaVersion() {
    return schemaVersion;
  }

  /** Empty only in what a restore kept of a database whose key was lost. */
  Optional<byte[]> key() {
    return key.length == 0 ? Optional.empty() : Optional.of(key.clone());
  }

  StoreException newer() {
    return refused(path, "was written by a newer Sallyport. Restore it with that version.");
  }

  /**
   * Puts its rows in the place of those in the tables, which must be of its schema's version.
   *
   * @return the names of its other tables, which are left out
   */
  List<String> load(Connection connection, List<Table> tables) throws SQLException, IOException {
    try (Statement statement = connection.createStatement()) {
      for (int index = tables.size() - 1; index >= 0; index--) {
        statement.execute("DELETE FROM " + tables.get(index).sql());
      }
    }
    List<String> unknown = new ArrayList<>();
    try (JsonParser json = new JsonFactory().createParser(unpacked(path))) {
      line(json);
      for (List<@Nullable String> head = line(json); !head.isEmpty(); head = line(json)) {
        String name = String.valueOf(head.get(0));
        Optional<Table> table = tables.stream().filter(one -> one.name().equals(name)).findFirst();
        if (table.isPresent()) {
          insert(connection, table.get(), head.subList(1, head.size()), json);
        } else {
          unknown.add(name);
          skipRows(json);
        }
      }
    } catch (JsonProcessingException | IllegalArgumentException e) {
      throw refused(path, DAMAGED);
    }
    return unknown;
  }

  private void insert(
      Connection connection, Table table, List<@Nullable String> names, JsonParser json)
      throws SQLException, IOException {
    List<Table.Column> columns = new ArrayList<>();
    for (String name : names) {
      columns.add(
          table.columns().stream()
              .filter(column -> column.name().equals(name))
              .findFirst()
              .orElseThrow(
                  () ->
                      refused(
                          path,
                          "has a column in "
                              + table.name()
                              + " that no migration made. Drop it, and take the backup again.")));
    }
    String sql =
        "INSERT INTO %s (%s) VALUES (%s)"
            .formatted(
                table.sql(),
                columns.stream().map(Table.Column::sql).collect(Collectors.joining(",")),
                String.join(",", Collections.nCopies(columns.size(), "?")));
    // Each database reads a text as the column's type, if it is sent in this way.
    int untyped = Backup.isH2(connection) ? Types.VARCHAR : Types.OTHER;
    try (PreparedStatement insert = connection.prepareStatement(sql)) {
      int rows = 0;
      for (List<@Nullable String> row = line(json); !row.isEmpty(); row = line(json)) {
        if (row.size() != columns.size()) {
          throw refused(path, DAMAGED);
        }
        for (int index = 0; index < row.size(); index++) {
          String text = row.get(index);
          if (text != null && columns.get(index).isBinary()) {
            insert.setBytes(index + 1, Base64.getDecoder().decode(text));
          } else {
            insert.setObject(index + 1, text, untyped);
          }
        }
        insert.addBatch();
        if (++rows % BATCH == 0) {
          insert.executeBatch();
        }
      }
      insert.executeBatch();
    }
  }

  private static void skipRows(JsonParser json) throws IOException {
    List<@Nullable String> row;
    do {
      row = line(json);
    } while (!row.isEmpty());
  }

  /** Empty at the end of a table, and of the file. */
  private static List<@Nullable String> line(JsonParser json) throws IOException {
    List<@Nullable String> texts = new ArrayList<>();
    if (json.nextToken() == JsonToken.START_ARRAY) {
      while (json.nextToken() != JsonToken.END_ARRAY) {
        texts.add(json.getValueAsString());
      }
    }
    return texts;
  }

  private static InputStream unpacked(Path path) throws IOException {
    InputStream file = Files.newInputStream(path);
    try {
      return new GZIPInputStream(file, 1 << 16);
    } catch (IOException e) {
      file.close();
      throw e;
    }
  }

  private static StoreException refused(Path path, String fault) {
    return new StoreException(path + " " + fault);
  }
}
