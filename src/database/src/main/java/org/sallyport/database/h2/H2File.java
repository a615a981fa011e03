package org.sallyport.database.h2;

import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import org.h2.store.fs.FilePath;

/** The H2 database of a data directory. */
public record H2File(Path data) {
  /** The SQLSTATE of a file that is damaged, rolled back, empty or missing. */
  public static final String DAMAGED = "XX001";

  public Path path() {
    return data.toAbsolutePath().resolve("database/sallyport.mv.db");
  }

  /** Without options. */
  public String url() {
    return "jdbc:h2:file:" + JournaledPath.nameOf(path().resolveSibling("sallyport").toString());
  }

  /** All that it consists of in the data directory. */
  public List<Path> parts() {
    return List.of(Path.of(files().directory().name), Path.of(files().acknowledged().name));
  }

  /**
   * Whether the directory has yet to get its database.
   *
   * @throws SQLException if it had one that is now missing
   */
  public boolean isNew() throws SQLException {
    try {
      files().requireNotLost();
    } catch (DamagedFileException e) {
      throw damaged(e);
    }
    return !Files.exists(path());
  }

  /** Brings out the damage, if that is why H2 could not open the file. */
  public static SQLException explained(SQLException failure) {
    for (Throwable link = failure; link != null; link = link.getCause()) {
      if (link instanceof DamagedFileException damage) {
        return damaged(damage);
      }
    }
    return failure;
  }

  private static SQLException damaged(DamagedFileException damage) {
    return new SQLException(damage.getMessage(), DAMAGED, damage);
  }

  private StoreFiles files() {
    return new StoreFiles(FilePath.get(path().toString()));
  }
}
