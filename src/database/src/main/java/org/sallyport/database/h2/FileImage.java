package org.sallyport.database.h2;

import static org.sallyport.database.h2.Change.BLOCK_BYTES;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** H2's file as it reads with the changes that are still held back from it. */
final class FileImage {
  private static final ByteBuffer ZEROS = ByteBuffer.allocate(BLOCK_BYTES).asReadOnlyBuffer();

  private final FileChannel file;
  private final List<Change> held = new ArrayList<>();
  private final NavigableMap<Integer, ByteBuffer> heldBlocks = new TreeMap<>();
  private @Nullable IOException readFailure;
  private int blocks;

  /** How many blocks of the file itself are still part of the image. */
  private int fileBlocks;

  FileImage(FileChannel file) throws IOException {
    this.file = file;
    blocks = Math.toIntExact(file.size() / BLOCK_BYTES);
    fileBlocks = blocks;
  }

  synchronized int blocks() {
    return blocks;
  }

  long bytes() {
    return (long) blocks() * BLOCK_BYTES;
  }

  synchronized void apply(Change change) {
    held.add(change);
    if (change.isTruncation()) {
      blocks = Math.min(blocks, change.end());
      fileBlocks = Math.min(fileBlocks, blocks);
      heldBlocks.tailMap(blocks).clear();
      return;
    }
    blocks = Math.max(blocks, change.end());
    for (int block = change.block(); block < change.end(); block++) {
      heldBlocks.put(block, change.contentOf(block));
    }
  }

  /** As {@link FileChannel#read(ByteBuffer, long)}, but it stops short only at the end. */
  synchronized int read(ByteBuffer target, long position) throws IOException {
    if (position >= bytes()) {
      return -1;
    }
    int length = (int) Math.min(target.remaining(), bytes() - position);
    for (long at = position; at < position + length; ) {
      int block = (int) (at / BLOCK_BYTES);
      int offset = (int) (at % BLOCK_BYTES);
      int part = (int) Math.min(BLOCK_BYTES - offset, position + length - at);
      ByteBuffer piece = target.slice(target.position(), part);
      if (block < fileBlocks && !heldBlocks.containsKey(block)) {
        readFile(at, piece);
      } else {
        piece.put(heldBlocks.getOrDefault(block, ZEROS).slice(offset, part));
      }
      target.position(target.position() + part);
      at += part;
    }
    return length;
  }

  /** Throws what a read has thrown, if one has. */
  synchronized void requireReadable() throws IOException {
    if (readFailure != null) {
      throw readFailure;
    }
  }

  private void readFile(long position, ByteBuffer target) throws IOException {
    try {
      StoreFiles.read(file, position, target);
    } catch (IOException e) {
      readFailure = e;
      throw e;
    }
  }

  /** Writes the held changes to the file, without a sync. */
  synchronized void writeOut() throws IOException {
    for (Change change : held) {
      if (change.isTruncation()) {
        file.truncate(change.position());
      } else {
        StoreFiles.write(file, change.position(), change.content());
      }
    }
    held.clear();
    heldBlocks.clear();
    fileBlocks = blocks;
  }
}
