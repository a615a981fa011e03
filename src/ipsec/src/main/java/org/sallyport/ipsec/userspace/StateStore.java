package org.sallyport.ipsec.userspace;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.secagree.Mode;
import org.sallyport.core.secagree.SaEnd;
import org.sallyport.ipsec.esp.SaState;

/**
 * Holds the {@link SaState} of every set, one slot each, and no key.
 *
 * <p>A mapped file is as new as the last packet for as long as the kernel runs, whatever happens to
 * the process. After a reboot it may be older, and so may a copy. So it names its boot and its
 * inode, and is emptied under any other. Not safe for several threads.
 */
final class StateStore implements AutoCloseable {
  static final String FILE_NAME = "sequence-numbers";

  private static final int HEADER_BYTES = 64;
  private static final int SAS_PER_SET = 4;
  private static final int SLOT_BYTES = Long.BYTES + SAS_PER_SET * SaState.BYTES;
  private static final int SLOTS_PER_CHUNK = 1024;
  private static final int CHUNK_BYTES = SLOTS_PER_CHUNK * SLOT_BYTES;
  private static final long FREE = 0;

  private final @Nullable FileChannel file;
  private final List<ByteBuffer> chunks = new ArrayList<>();
  private final BitSet taken = new BitSet();

  /** The slots of an earlier process that are not yet resumed, by fingerprint. */
  private Map<Long, Integer> orphans = new HashMap<>();

  private StateStore(@Nullable FileChannel file) {
    this.file = file;
  }

  static StateStore inMemory() {
    return new StateStore(null);
  }

  static StateStore in(Path directory, String bootId) throws IOException {
    Path path = Files.createDirectories(directory).resolve(FILE_NAME);
    FileChannel file =
        FileChannel.open(
            path, StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE);
    try {
      if (!lock(file)) {
        throw new IOException(
            "another process uses " + path + "; stop it, or choose another data directory");
      }
      StateStore store = new StateStore(file);
      store.load(file, header(path, bootId));
      return store;
    } catch (IOException e) {
      file.close();
      throw e;
    }
  }

  private static boolean lock(FileChannel file) throws IOException {
    try {
      return file.tryLock() != null;
    } catch (OverlappingFileLockException heldByThisProcess) {
      return false;
    }
  }

  private static byte[] header(Path path, String bootId) throws IOException {
    return ByteBuffer.allocate(HEADER_BYTES)
        .put(("sallyport 1 " + bootId).getBytes(StandardCharsets.US_ASCII))
        .putLong(HEADER_BYTES - Long.BYTES, (Long) Files.getAttribute(path, "unix:ino"))
        .array();
  }

  private void load(FileChannel channel, byte[] header) throws IOException {
    ByteBuffer found = ByteBuffer.allocate(HEADER_BYTES);
    channel.read(found, 0);
    if (!Arrays.equals(header, found.array())) {
      channel.truncate(0);
      write(channel, header, 0);
    }
    while (endOfChunks() + CHUNK_BYTES <= channel.size()) {
      chunks.add(channel.map(FileChannel.MapMode.READ_WRITE, endOfChunks(), CHUNK_BYTES));
    }
    for (int slot = 0; slot < chunks.size() * SLOTS_PER_CHUNK; slot++) {
      long fingerprint = chunk(slot).getLong(offset(slot));
      if (fingerprint != FREE) {
        taken.set(slot);
        orphans.put(fingerprint, slot);
      }
    }
  }

  /** A slot of zeros for the set. What an earlier process left of it is dropped. */
  int allocate(SaSet set) throws IOException {
    long fingerprint = fingerprint(set);
    adopt(fingerprint).ifPresent(this::free);
    int slot = taken.nextClearBit(0);
    if (slot == chunks.size() * SLOTS_PER_CHUNK) {
      grow();
    }
    taken.set(slot);
    chunk(slot).put(offset(slot), new byte[SLOT_BYTES]).putLong(offset(slot), fingerprint);
    return slot;
  }

  /** The slot that an earlier process left for this very set. */
  Optional<Integer> adopt(SaSet set) {
    return orphans.isEmpty() ? Optional.empty() : adopt(fingerprint(set));
  }

  private Optional<Integer> adopt(long fingerprint) {
    return Optional.ofNullable(orphans.remove(fingerprint));
  }

  SaState state(int slot, int saIndex) {
    return new SaState(chunk(slot), offset(slot) + Long.BYTES + saIndex * SaState.BYTES);
  }

  /** Keeps the slot for {@link #adopt}. */
  void setAside(int slot) {
    orphans.put(chunk(slot).getLong(offset(slot)), slot);
  }

  void free(int slot) {
    chunk(slot).putLong(offset(slot), FREE);
    taken.clear(slot);
  }

  void freeOrphans() {
    orphans.values().forEach(this::free);
    orphans = new HashMap<>();
  }

  private void grow() throws IOException {
    if (file == null) {
      chunks.add(ByteBuffer.allocateDirect(CHUNK_BYTES));
      return;
    }
    // An interrupted thread would close the channel for good.
    boolean interrupted = Thread.interrupted();
    try {
      // Written out, so that a full disk is an error now and not a fault in the packet path.
      write(file, new byte[CHUNK_BYTES], endOfChunks());
      chunks.add(file.map(FileChannel.MapMode.READ_WRITE, endOfChunks(), CHUNK_BYTES));
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private static void write(FileChannel channel, byte[] octets, long position) throws IOException {
    ByteBuffer buffer = ByteBuffer.wrap(octets);
    while (buffer.hasRemaining()) {
      channel.write(buffer, position + buffer.position());
    }
  }

  private long endOfChunks() {
    return HEADER_BYTES + (long) chunks.size() * CHUNK_BYTES;
  }

  private ByteBuffer chunk(int slot) {
    return chunks.get(slot / SLOTS_PER_CHUNK);
  }

  private static int offset(int slot) {
    return slot % SLOTS_PER_CHUNK * SLOT_BYTES;
  }

  /** 63 bits of a hash over the whole set, so that no other set can take up its numbers. */
  private static long fingerprint(SaSet set) {
    ByteBuffer input =
        ByteBuffer.allocate(160)
            .put(set.ueAddress().getAddress())
            .put(set.pcscfAddress().getAddress());
    for (SaEnd end : List.of(set.ue(), set.pcscf())) {
      input
          .putInt(end.spiC().bits())
          .putInt(end.spiS().bits())
          .putInt(end.portC().number())
          .putInt(end.portS().number());
    }
    input
        .put(set.keys().ck().bytes())
        .put(set.keys().ik().bytes())
        .put(set.transform().toString().getBytes(StandardCharsets.US_ASCII))
        .put((byte) (set.mode() == Mode.TRANSPORT ? 0 : 1));
    try {
      return ByteBuffer.wrap(MessageDigest.getInstance("SHA-256").digest(input.array())).getLong()
          | 1;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every Java runtime has SHA-256", e);
    }
  }

  @Override
  public void close() throws IOException {
    if (file != null) {
      file.close();
    }
  }
}
