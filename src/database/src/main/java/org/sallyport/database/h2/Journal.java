package org.sallyport.database.h2;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import org.h2.store.fs.FilePath;

/**
 * The changes to H2's file since it was last synced.
 *
 * <p>A record is a number (8 octets), a length (4), that many octets, and a CRC-32C of these and of
 * the previous record's CRC. The first record holds {@link #FORMAT} and random octets, so that no
 * record of an earlier journal passes. The second holds the file's version and block checksums.
 * Each further one holds a {@link Change}.
 */
final class Journal implements Closeable {
  private static final long FORMAT = 0x53504a524e4c3031L; // "SPJRNL01"
  private static final int HEADER_BYTES = Long.BYTES + Integer.BYTES;

  private final FileChannel file;
  private long end;
  private int lastCrc;

  /**
   * What a journal says.
   *
   * @param version of the file with all the changes
   * @param checksums of the file with all the changes
   * @param firstVersion of the file without them
   * @param headers the checksums that the file's first block has had
   */
  record Content(
      long version,
      BlockChecksums checksums,
      List<Change> changes,
      long firstVersion,
      Set<Integer> headers) {}

  private record Entry(long number, ByteBuffer content) {}

  private Journal(FileChannel file) {
    this.file = file;
  }

  /** Replaces the journal in one step. H2's file must be on disk as described. */
  static Journal start(StoreFiles files, long version, BlockChecksums checksums)
      throws IOException {
    files.nextJournal().delete();
    try (Journal next = new Journal(files.nextJournal().open("rw"))) {
      long salt = ThreadLocalRandom.current().nextLong();
      next.append(FORMAT, ByteBuffer.allocate(Long.BYTES).putLong(0, salt));
      next.append(version, checksums.encode());
      next.sync();
      files.nextJournal().moveTo(files.journal(), true);
      StoreFiles.syncEntries(files.directory());
      Journal started = new Journal(files.journal().open("rw"));
      started.end = next.end;
      started.lastCrc = next.lastCrc;
      return started;
    }
  }

  /** Up to the first record that is not whole. Empty if it is missing, or its start is damaged. */
  static Optional<Content> read(FilePath path) throws IOException {
    if (!path.exists()) {
      return Optional.empty();
    }
    List<Entry> entries;
    try (Journal journal = new Journal(path.open("r"))) {
      entries = journal.entries();
    }
    if (entries.size() < 2 || entries.get(0).number() != FORMAT) {
      return Optional.empty();
    }
    long version = entries.get(1).number();
    BlockChecksums checksums = BlockChecksums.decode(entries.get(1).content());
    List<Change> changes = new ArrayList<>();
    Set<Integer> headers = new HashSet<>(Set.of(checksums.first()));
    for (Entry entry : entries.subList(2, entries.size())) {
      Change change = new Change(Math.toIntExact(entry.number()), entry.content());
      changes.add(change);
      checksums.apply(change);
      headers.add(checksums.first());
      version = Math.max(version, change.version());
    }
    return Optional.of(new Content(version, checksums, changes, entries.get(1).number(), headers));
  }

  /** Returns a copy of the change, which outlives the caller's buffer. */
  Change append(Change change) throws IOException {
    return new Change(change.block(), append(change.block(), change.content()));
  }

  private ByteBuffer append(long number, ByteBuffer content) throws IOException {
    int length = content.remaining();
    ByteBuffer record = ByteBuffer.allocate(HEADER_BYTES + length + Integer.BYTES);
    record.putLong(number).putInt(length).put(content.duplicate());
    lastCrc = nextCrc(record.slice(0, HEADER_BYTES + length));
    StoreFiles.write(file, end, record.putInt(lastCrc).flip());
    end += record.limit();
    return record.slice(HEADER_BYTES, length);
  }

  long bytes() {
    return end;
  }

  void sync() throws IOException {
    file.force(false);
  }

  @Override
  public void close() throws IOException {
    file.close();
  }

  private List<Entry> entries() throws IOException {
    List<Entry> entries = new ArrayList<>();
    long room = file.size() - HEADER_BYTES - Integer.BYTES;
    while (end <= room) {
      int length = StoreFiles.read(file, end, ByteBuffer.allocate(HEADER_BYTES)).getInt(Long.BYTES);
      if (length < 0 || length > room - end) {
        break;
      }
      ByteBuffer record =
          StoreFiles.read(file, end, ByteBuffer.allocate(HEADER_BYTES + length + Integer.BYTES));
      lastCrc = nextCrc(record.slice(0, HEADER_BYTES + length));
      if (lastCrc != record.getInt(HEADER_BYTES + length)) {
        break;
      }
      entries.add(new Entry(record.getLong(0), record.slice(HEADER_BYTES, length)));
      end += record.limit();
    }
    return entries;
  }

  private int nextCrc(ByteBuffer record) {
    return BlockChecksums.crc(ByteBuffer.allocate(Integer.BYTES).putInt(0, lastCrc), record);
  }
}
