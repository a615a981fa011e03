package org.sallyport.database.h2;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import org.h2.store.fs.FilePath;

/**
 * The file that says which version of the store has been on disk. It is written after each sync,
 * and so is never ahead. A power cut may leave it a little behind, which spares it a sync of its
 * own.
 */
final class AcknowledgedVersion {
  private static final int BYTES = Long.BYTES + Integer.BYTES;

  private AcknowledgedVersion() {}

  /** 0 if the file is missing or damaged. */
  static long read(FilePath path) throws IOException {
    if (!path.exists() || path.size() < BYTES) {
      return 0;
    }
    try (FileChannel file = path.open("r")) {
      ByteBuffer content = StoreFiles.read(file, 0, ByteBuffer.allocate(BYTES));
      long version = content.getLong(0);
      return content.equals(encode(version)) ? version : 0;
    }
  }

  static void write(FileChannel file, long version) throws IOException {
    StoreFiles.write(file, 0, encode(version));
  }

  private static ByteBuffer encode(long version) {
    ByteBuffer content = ByteBuffer.allocate(BYTES).putLong(version);
    return content.putInt(BlockChecksums.crc(content.slice(0, Long.BYTES))).flip();
  }
}
