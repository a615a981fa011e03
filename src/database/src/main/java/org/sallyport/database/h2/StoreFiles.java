package org.sallyport.database.h2;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.List;
import org.h2.store.fs.FilePath;

/** H2's file, and those that vouch for it. */
record StoreFiles(FilePath database) {
  FilePath directory() {
    return database.getParent();
  }

  FilePath journal() {
    return child(directory(), "sallyport.journal");
  }

  FilePath nextJournal() {
    return child(directory(), "sallyport.journal.new");
  }

  /** Outside the database's directory, so that an older copy of all of that is noticed too. */
  FilePath acknowledged() {
    return FilePath.get(directory().name + ".acknowledged");
  }

  /** It is made only once a database is on disk. */
  FilePath vaultKey() {
    return child(directory().getParent(), "vault.key");
  }

  void requireNotLost() throws DamagedFileException {
    if (!database.exists()) {
      for (FilePath trace : List.of(vaultKey(), journal(), acknowledged())) {
        if (trace.exists()) {
          throw new DamagedFileException(
              "is missing, although " + trace.getName() + " shows that there was a database");
        }
      }
    }
  }

  static void syncEntries(FilePath directory) throws IOException {
    try (FileChannel entries = directory.open("r")) {
      entries.force(true);
    }
  }

  /** Fills the buffer, and rewinds it. */
  static ByteBuffer read(FileChannel file, long position, ByteBuffer target) throws IOException {
    while (target.hasRemaining()) {
      if (file.read(target, position + target.position()) < 0) {
        throw new EOFException();
      }
    }
    return target.rewind();
  }

  static void write(FileChannel file, long position, ByteBuffer content) throws IOException {
    ByteBuffer rest = content.slice();
    while (rest.hasRemaining()) {
      file.write(rest, position + rest.position());
    }
  }

  private static FilePath child(FilePath directory, String name) {
    return FilePath.get(directory.name + "/" + name);
  }
}
