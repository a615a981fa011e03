package org.sallyport.database.h2;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import org.jspecify.annotations.Nullable;

/**
 * Lets a change into H2's file only once the journal has it on disk. A sync costs one fsync, of the
 * journal. The file itself is synced at a checkpoint, which starts a new journal.
 */
final class JournalWriter implements Closeable {
  /** A checkpoint holds up one sync for as long as the disk needs for this much. */
  private static final long CHECKPOINT_BYTES = 4L << 20;

  /** With a large file, this keeps its checksums to a sixteenth of the journal. */
  private static final long CHECKPOINT_BYTES_PER_BLOCK = 16L * Integer.BYTES;

  private final StoreFiles files;
  private final FileChannel file;
  private final FileImage image;
  private final BlockChecksums checksums;
  private final FileChannel acknowledged;
  private Journal journal;
  private long version;
  private long syncedBytes;

  /** After a failed write or fsync, only a recovery can tell what is on disk. */
  private @Nullable IOException failure;

  private JournalWriter(StoreFiles files, FileChannel file, Recovery recovery) throws IOException {
    this.files = files;
    this.file = file;
    image = recovery.image();
    version = recovery.version();
    checksums = BlockChecksums.of(image);
    journal = Journal.start(files, version, checksums);
    syncedBytes = journal.bytes();
    try {
      acknowledged = files.acknowledged().open("rw");
    } catch (IOException e) {
      journal.close();
      throw e;
    }
  }

  /** Puts the recovered state on disk. A power cut meanwhile leads to the same recovery again. */
  static JournalWriter start(StoreFiles files, FileChannel file, Recovery recovery)
      throws IOException {
    if (files.journal().exists()) {
      // A process that was killed may have left records that are not on disk.
      try (FileChannel last = files.journal().open("rw")) {
        last.force(false);
      }
    }
    recovery.image().writeOut();
    file.force(false);
    StoreFiles.syncEntries(files.directory());
    StoreFiles.syncEntries(files.directory().getParent());
    JournalWriter writer = new JournalWriter(files, file, recovery);
    try {
      writer.guarded(() -> AcknowledgedVersion.write(writer.acknowledged, writer.version));
    } catch (IOException e) {
      writer.close();
      throw e;
    }
    return writer;
  }

  synchronized void write(Change change) throws IOException {
    guarded(
        () -> {
          Change kept = journal.append(change);
          image.apply(kept);
          checksums.apply(kept);
          version = Math.max(version, kept.version());
        });
    // The image holds it in memory until then.
    if (journal.bytes() - syncedBytes >= CHECKPOINT_BYTES) {
      sync();
    }
  }

  synchronized void sync() throws IOException {
    guarded(
        () -> {
          commit();
          long limit = Math.max(CHECKPOINT_BYTES, CHECKPOINT_BYTES_PER_BLOCK * checksums.blocks());
          if (journal.bytes() >= limit) {
            checkpoint();
          }
        });
  }

  /** Leaves an H2 file that is complete without its journal. */
  @Override
  public synchronized void close() throws IOException {
    try (acknowledged) {
      if (failure == null) {
        commit();
        checkpoint();
        acknowledged.force(false);
      }
    } finally {
      journal.close();
    }
  }

  private void commit() throws IOException {
    if (journal.bytes() > syncedBytes) {
      journal.sync();
      syncedBytes = journal.bytes();
      image.writeOut();
      AcknowledgedVersion.write(acknowledged, version);
    }
  }

  private void checkpoint() throws IOException {
    file.force(false);
    journal.close();
    journal = Journal.start(files, version, checksums);
    syncedBytes = journal.bytes();
  }

  private void guarded(Step step) throws IOException {
    if (failure != null) {
      throw new IOException("An earlier write failed", failure);
    }
    try {
      step.run();
    } catch (IOException e) {
      failure = e;
      throw e;
    } catch (RuntimeException e) {
      failure = new IOException(e);
      throw failure;
    }
  }

  @FunctionalInterface
  private interface Step {
    void run() throws IOException;
  }
}
