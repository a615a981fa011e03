package org.sallyport.database.h2;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One write to H2's file, of whole blocks. Without content, it truncates the file.
 *
 * @param block the number of the first block, or the new length in blocks
 */
record Change(int block, ByteBuffer content) {
  static final int BLOCK_BYTES = 4096;

  private static final int CHUNK_HEADER_BYTES = 256;
  private static final Pattern CHUNK_HEADER =
      Pattern.compile("chunk:[^\\n]*?,version:(\\p{XDigit}{1,15})");

  static Change truncation(int blocks) {
    return new Change(blocks, ByteBuffer.allocate(0));
  }

  static Change erase(int block) {
    return new Change(block, ByteBuffer.allocate(BLOCK_BYTES));
  }

  boolean isTruncation() {
    return !content.hasRemaining();
  }

  long position() {
    return (long) block * BLOCK_BYTES;
  }

  /** The number of the block after its last. */
  int end() {
    return block + content.remaining() / BLOCK_BYTES;
  }

  ByteBuffer contentOf(int number) {
    return content.slice((number - block) * BLOCK_BYTES, BLOCK_BYTES);
  }

  /** The version of H2's store that it holds, or 0 if it is not a chunk. */
  long version() {
    byte[] start = new byte[Math.min(content.remaining(), CHUNK_HEADER_BYTES)];
    content.get(0, start);
    Matcher header = CHUNK_HEADER.matcher(new String(start, StandardCharsets.ISO_8859_1));
    return header.lookingAt() ? Long.parseLong(header.group(1), 16) : 0;
  }
}
