package org.sallyport.state.testing;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Knows what a power cut could leave of a directory that H2 writes through a {@link VolatilePath}.
 * Of all that was not synced, each 4 KiB block, each length and each directory entry survives or
 * not, by chance and independently of the others.
 */
public final class VolatileDisk {
  private static final int BLOCK = 4096;
  private static final byte[] ZEROS = new byte[BLOCK];

  private final Path root;
  private final Map<Path, Inode> current = new HashMap<>();

  /** What each name has stood for since its directory was synced. */
  private final Map<Path, List<Inode>> entries = new TreeMap<>();

  private final Inode absent = new Inode();
  private Runnable beforeSync = () -> {};

  /** The files after a power cut. */
  public record Remains(Map<Path, List<byte[]>> files) {
    public void writeTo(Path directory) throws IOException {
      for (Map.Entry<Path, List<byte[]>> file : files.entrySet()) {
        Path path = directory.resolve(file.getKey());
        Files.createDirectories(path.getParent());
        try (OutputStream out = Files.newOutputStream(path)) {
          for (byte[] block : file.getValue()) {
            out.write(block);
          }
        }
      }
    }
  }

  /** The files that are there count as synced. One disk is in use at a time. */
  public VolatileDisk(Path root) throws IOException {
    this.root = root;
    try (Stream<Path> tree = Files.walk(root)) {
      for (Path file : tree.filter(Files::isRegularFile).toList()) {
        Inode inode = new Inode();
        inode.write(0, ByteBuffer.wrap(Files.readAllBytes(file)));
        inode.setLength((int) Files.size(file));
        inode.sync();
        current.put(file, inode);
        entries.put(file, new ArrayList<>(List.of(inode)));
      }
    }
    VolatilePath.mount(this);
  }

  /** Most is at stake just before an fsync. No file changes while this runs. */
  public synchronized void beforeEachSync(Runnable action) {
    beforeSync = action;
  }

  public synchronized Remains cutPower(Random random) {
    Map<Path, List<byte[]>> files = new TreeMap<>();
    entries.forEach(
        (name, history) -> {
          Inode inode = oldOrNew(history, random);
          if (!inode.equals(absent)) {
            files.put(root.relativize(name), inode.remains(random));
          }
        });
    return new Remains(files);
  }

  synchronized Inode open(Path file) {
    if (!current.containsKey(file)) {
      link(file, new Inode());
    }
    return current.get(file);
  }

  synchronized void move(Path from, Path to) {
    link(to, open(from));
    delete(from);
  }

  synchronized void delete(Path file) {
    link(file, absent);
    current.remove(file);
  }

  synchronized void syncEntries(Path directory) {
    beforeSync.run();
    entries.forEach(
        (name, history) -> {
          if (directory.equals(name.getParent())) {
            history.subList(0, history.size() - 1).clear();
          }
        });
  }

  private void link(Path file, Inode inode) {
    current.put(file, inode);
    entries.computeIfAbsent(file, name -> new ArrayList<>(List.of(absent))).add(inode);
  }

  /** The first, which is on disk, or as likely one of the others. */
  private static <T> T oldOrNew(List<T> history, Random random) {
    return history.size() == 1 || random.nextBoolean()
        ? history.get(0)
        : history.get(1 + random.nextInt(history.size() - 1));
  }

  /** A file's blocks and its length, each with its values since the last sync. */
  final class Inode {
    private final List<List<byte[]>> blocks = new ArrayList<>();
    private final List<Integer> lengths = new ArrayList<>(List.of(0));

    void write(int position, ByteBuffer content) {
      synchronized (VolatileDisk.this) {
        for (int at = position; content.hasRemaining(); ) {
          while (blocks.size() <= at / BLOCK) {
            blocks.add(new ArrayList<>(List.of(ZEROS)));
          }
          List<byte[]> history = blocks.get(at / BLOCK);
          byte[] changed = last(history).clone();
          int part = Math.min(content.remaining(), BLOCK - at % BLOCK);
          content.get(changed, at % BLOCK, part);
          history.add(changed);
          at += part;
        }
      }
    }

    void setLength(int length) {
      synchronized (VolatileDisk.this) {
        lengths.add(length);
      }
    }

    void sync() {
      synchronized (VolatileDisk.this) {
        beforeSync.run();
        blocks.forEach(history -> history.subList(0, history.size() - 1).clear());
        lengths.subList(0, lengths.size() - 1).clear();
      }
    }

    private List<byte[]> remains(Random random) {
      int length = random.nextBoolean() ? last(lengths) : oldOrNew(lengths, random);
      List<byte[]> content = new ArrayList<>();
      for (int at = 0; at < length; at += BLOCK) {
        byte[] block = oldOrNew(blocks.get(at / BLOCK), random);
        content.add(length - at < BLOCK ? Arrays.copyOf(block, length - at) : block);
      }
      return content;
    }

    private static <T> T last(List<T> history) {
      return history.get(history.size() - 1);
    }
  }
}
