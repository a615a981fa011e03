package org.sallyport.database.h2;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.zip.CRC32C;

/** A CRC-32C of each block of H2's file. */
final class BlockChecksums {
  private static final int OF_ZEROS = crc(ByteBuffer.allocate(Change.BLOCK_BYTES));

  private int[] sums;
  private int blocks;

  private BlockChecksums(int[] sums) {
    this.sums = sums;
    blocks = sums.length;
  }

  static BlockChecksums of(FileImage image) throws IOException {
    int[] sums = new int[image.blocks()];
    ByteBuffer content = ByteBuffer.allocate(Change.BLOCK_BYTES);
    for (int block = 0; block < sums.length; block++) {
      image.read(content.clear(), (long) block * Change.BLOCK_BYTES);
      sums[block] = crc(content.flip());
    }
    return new BlockChecksums(sums);
  }

  static BlockChecksums decode(ByteBuffer encoded) {
    int[] sums = new int[encoded.remaining() / Integer.BYTES];
    encoded.asIntBuffer().get(sums);
    return new BlockChecksums(sums);
  }

  static int crc(ByteBuffer... parts) {
    CRC32C crc = new CRC32C();
    for (ByteBuffer part : parts) {
      crc.update(part.duplicate());
    }
    return (int) crc.getValue();
  }

  ByteBuffer encode() {
    ByteBuffer encoded = ByteBuffer.allocate(blocks * Integer.BYTES);
    encoded.asIntBuffer().put(sums, 0, blocks);
    return encoded;
  }

  int blocks() {
    return blocks;
  }

  int first() {
    return blocks == 0 ? OF_ZEROS : sums[0];
  }

  void apply(Change change) {
    if (change.isTruncation() || change.end() > blocks) {
      resize(change.end());
    }
    for (int block = change.block(); block < change.end(); block++) {
      sums[block] = crc(change.contentOf(block));
    }
  }

  /** The blocks of these that the others lack, or have otherwise. */
  BitSet differences(BlockChecksums others) {
    BitSet different = new BitSet();
    for (int block = 0; block < blocks; block++) {
      different.set(block, block >= others.blocks || sums[block] != others.sums[block]);
    }
    return different;
  }

  private void resize(int wanted) {
    if (wanted > sums.length) {
      sums = Arrays.copyOf(sums, wanted + wanted / 4);
    }
    if (wanted > blocks) {
      Arrays.fill(sums, blocks, wanted, OF_ZEROS);
    }
    blocks = wanted;
  }
}
