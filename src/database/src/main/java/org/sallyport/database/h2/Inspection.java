package org.sallyport.database.h2;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.Optional;
import org.h2.mvstore.Chunk;
import org.h2.mvstore.DataUtils;
import org.h2.mvstore.MVMap;
import org.h2.mvstore.MVStore;
import org.h2.mvstore.SingleFileStore;
import org.h2.mvstore.WriteBuffer;
import org.h2.mvstore.type.BasicDataType;

/**
 * What H2 makes of an image, found out without writing.
 *
 * @param version the version that H2 would go on from
 * @param leastVersion a version that the file's own header shows to have been on disk
 * @param wasClosed whether its last writer closed it
 * @param usedBlocks the blocks of the chunks that this version needs
 */
record Inspection(long version, long leastVersion, boolean wasClosed, BitSet usedBlocks) {
  /** Empty if H2 cannot open the image. */
  static Optional<Inspection> of(FileImage image) throws IOException {
    return inspect(image, false);
  }

  /** For an image without checksums. Empty also if a page is not where H2 expects it. */
  static Optional<Inspection> ofEveryPage(FileImage image) throws IOException {
    return inspect(image, true);
  }

  private static Optional<Inspection> inspect(FileImage image, boolean everyPage)
      throws IOException {
    ImageStore file = new ImageStore(image);
    Optional<Inspection> found;
    try (MVStore store = new MVStore.Builder().adoptFileStore(file).readOnly().open()) {
      if (everyPage) {
        store.getMapNames().forEach(name -> readPages(store, name));
      }
      boolean closed = store.getStoreHeader().containsKey("clean");
      // Unless H2 closed the file, the header may name a chunk that was never synced.
      long least = DataUtils.readHexLong(store.getStoreHeader(), "version", 0) - (closed ? 0 : 1);
      found =
          Optional.of(new Inspection(store.getCurrentVersion(), least, closed, file.usedBlocks()));
    } catch (RuntimeException | AssertionError garbled) {
      found = Optional.empty();
    }
    // H2 takes a block that cannot be read for one that holds no chunk.
    image.requireReadable();
    return found;
  }

  private static void readPages(MVStore store, String name) {
    MVMap.Builder<String, String> untyped =
        new MVMap.Builder<String, String>().keyType(new Unread()).valueType(new Unread());
    for (Iterator<String> keys = store.openMap(name, untyped).keyIterator(null); keys.hasNext(); ) {
      keys.next();
    }
  }

  private static final class ImageStore extends SingleFileStore {
    ImageStore(FileImage image) {
      super(new HashMap<>());
      ImagePath.open(this, image);
    }

    BitSet usedBlocks() {
      BitSet used = new BitSet();
      Map<Integer, ? extends Chunk<?>> chunks = getChunks();
      for (Chunk<?> chunk : chunks.values()) {
        if (chunk.unused == 0) {
          used.set((int) chunk.block, (int) chunk.block + chunk.len);
        }
      }
      return used;
    }
  }

  /** Skips keys and values, whose types only the SQL engine knows. */
  private static final class Unread extends BasicDataType<String> {
    @Override
    public int getMemory(String value) {
      return 64;
    }

    @Override
    public void write(WriteBuffer target, String value) {
      throw new UnsupportedOperationException();
    }

    @Override
    public String read(ByteBuffer source) {
      return "";
    }

    @Override
    public String[] createStorage(int size) {
      return new String[size];
    }
  }
}
