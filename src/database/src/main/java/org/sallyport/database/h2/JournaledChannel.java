package org.sallyport.database.h2;

import static org.sallyport.database.h2.Change.BLOCK_BYTES;

import java.io.Closeable;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.OverlappingFileLockException;
import java.util.Optional;
import org.h2.mvstore.DataUtils;
import org.h2.store.fs.FileBaseDefault;

/** H2's file as H2 sees it. Opening it checks it, and for a writer completes it. */
final class JournaledChannel extends FileBaseDefault {
  private static final Logger LOG = System.getLogger(JournaledChannel.class.getName());

  private final Closeable file;
  private final FileImage image;
  private final Optional<JournalWriter> writer;

  private JournaledChannel(Closeable file, FileImage image, Optional<JournalWriter> writer) {
    this.file = file;
    this.image = image;
    this.writer = writer;
  }

  static JournaledChannel open(StoreFiles files, boolean readOnly) throws IOException {
    files.requireNotLost();
    FileChannel file = files.database().open(readOnly ? "r" : "rw");
    try {
      if (!lock(file, readOnly)) {
        throw DataUtils.newMVStoreException(
            DataUtils.ERROR_FILE_LOCKED, "The file is locked: {0}", files.database());
      }
      Recovery recovery = Recovery.of(files, file);
      if (readOnly) {
        return new JournaledChannel(file, recovery.image(), Optional.empty());
      }
      recovery
          .note()
          .ifPresent(
              note ->
                  LOG.log(
                      Level.WARNING, () -> "The database " + files.database() + " " + note + "."));
      return new JournaledChannel(
          file, recovery.image(), Optional.of(JournalWriter.start(files, file, recovery)));
    } catch (IOException | RuntimeException e) {
      file.close();
      throw e;
    }
  }

  /** Closing it leaves the image's file open. */
  static JournaledChannel reading(FileImage image) {
    return new JournaledChannel(() -> {}, image, Optional.empty());
  }

  private static boolean lock(FileChannel file, boolean shared) throws IOException {
    try {
      return file.tryLock(0, Long.MAX_VALUE, shared) != null;
    } catch (OverlappingFileLockException heldInThisProcess) {
      return false;
    }
  }

  @Override
  public long size() {
    return image.bytes();
  }

  @Override
  @SuppressWarnings("UnsynchronizedOverridesSynchronized") // A read must not wait for an fsync.
  public int read(ByteBuffer target, long position) throws IOException {
    int length = image.read(target, position);
    if (position == 0 && length == Recovery.HEADER_BLOCKS * BLOCK_BYTES) {
      hideSecondHeader(target.slice(target.position() - length, length));
    }
    return length;
  }

  /**
   * Makes H2 open every file as it does after a crash. Its shortcut for a file that was closed
   * fails with "Double mark" if the run before that one crashed: the dead chunks that it discarded
   * then are still listed, at places that have been used again.
   */
  private static void hideSecondHeader(ByteBuffer headers) {
    if (headers.slice(0, BLOCK_BYTES).equals(headers.slice(BLOCK_BYTES, BLOCK_BYTES))) {
      headers.put(BLOCK_BYTES, new byte[BLOCK_BYTES]);
    }
  }

  @Override
  public synchronized int write(ByteBuffer content, long position) throws IOException {
    int length = content.remaining();
    if (wholeBlocks(length) > 0) {
      writer().write(new Change(wholeBlocks(position), content.slice()));
    }
    content.position(content.limit());
    return length;
  }

  @Override
  protected void implTruncate(long size) throws IOException {
    if (size < size()) {
      writer().write(Change.truncation(wholeBlocks(size)));
    }
  }

  @Override
  public void force(boolean metadata) throws IOException {
    if (writer.isPresent()) {
      writer.get().sync();
    }
  }

  /** H2 releases its lock before it closes. The real one lasts until the last write is done. */
  @Override
  public FileLock tryLock(long position, long size, boolean shared) {
    return new FileLock(this, position, size, shared) {
      @Override
      public boolean isValid() {
        return isOpen();
      }

      @Override
      public void release() {}
    };
  }

  @Override
  protected void implCloseChannel() throws IOException {
    try (file) {
      if (writer.isPresent()) {
        writer.get().close();
      }
    }
  }

  private JournalWriter writer() {
    return writer.orElseThrow(NonWritableChannelException::new);
  }

  private static int wholeBlocks(long bytes) throws IOException {
    if (bytes % BLOCK_BYTES != 0) {
      throw new IOException("This version of H2 does not write whole blocks");
    }
    return Math.toIntExact(bytes / BLOCK_BYTES);
  }
}
