package org.sallyport.ear.restart;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;

/** H2's files at one moment, from which a test makes what a power cut would leave. */
final class StoreSnapshot {
  static final String FILE = "database/sallyport.mv.db";
  static final int BLOCK = 4096;

  private static final String JOURNAL = "database/sallyport.journal";
  private static final String ACKNOWLEDGED = "database.acknowledged";

  /** Covers the random octets that tell one journal from the next. */
  private static final int JOURNAL_START = 20;

  private final Path data;
  private final byte[] acknowledged;
  private final byte[] file;
  private final byte[] journal;

  /** Reads them in the order opposite to that in which the server writes them. */
  StoreSnapshot(Path data) throws IOException {
    this.data = data;
    acknowledged = Files.readAllBytes(data.resolve(ACKNOWLEDGED));
    file = Files.readAllBytes(data.resolve(FILE));
    journal = Files.readAllBytes(data.resolve(JOURNAL));
  }

  /** Whether H2's file was synced between the two. */
  boolean isCheckpointedBefore(StoreSnapshot later) {
    return !Arrays.equals(journal, 0, JOURNAL_START, later.journal, 0, JOURNAL_START);
  }

  /**
   * Leaves half of what H2's file gained between this and the acknowledged state, and half of what
   * the journal gained after that.
   */
  void cutPower(StoreSnapshot synced, StoreSnapshot unsynced, Random random) throws IOException {
    Files.write(
        data.resolve(ACKNOWLEDGED), random.nextBoolean() ? acknowledged : synced.acknowledged);
    writeHalf(data.resolve(FILE), file, synced.file, random);
    writeHalf(data.resolve(JOURNAL), synced.journal, unsynced.journal, random);
  }

  boolean hasSameFiles(StoreSnapshot other) {
    return Arrays.equals(file, other.file)
        && Arrays.equals(journal, other.journal)
        && Arrays.equals(acknowledged, other.acknowledged);
  }

  private static void writeHalf(Path path, byte[] before, byte[] after, Random random)
      throws IOException {
    try (RandomAccessFile out = new RandomAccessFile(Files.write(path, before).toFile(), "rw")) {
      for (int at = 0; at < after.length; at += BLOCK) {
        if (random.nextBoolean()) {
          out.seek(at);
          out.write(after, at, Math.min(BLOCK, after.length - at));
        }
      }
    }
  }
}
