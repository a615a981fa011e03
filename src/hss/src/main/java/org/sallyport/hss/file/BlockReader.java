package org.sallyport.hss.file;

import java.io.IOException;
import java.io.Reader;
import java.util.function.UnaryOperator;

/**
 * Edits a text while it is read, so that a large file is never in memory a second time. An edit
 * sees whole lines, except that a very long line is cut before a comma.
 */
final class BlockReader extends Reader {
  private static final int BLOCK = 64 * 1024;

  private final Reader source;
  private final UnaryOperator<String> edit;
  private final char[] buffer = new char[BLOCK];
  private String rest = "";
  private String edited = "";
  private int offset;

  BlockReader(Reader source, UnaryOperator<String> edit) {
    this.source = source;
    this.edit = edit;
  }

  @Override
  public int read(char[] into, int start, int length) throws IOException {
    while (offset == edited.length()) {
      String block = nextBlock();
      if (block.isEmpty()) {
        return -1;
      }
      edited = edit.apply(block);
      offset = 0;
    }
    int count = Math.min(length, edited.length() - offset);
    edited.getChars(offset, offset + count, into, start);
    offset += count;
    return count;
  }

  private String nextBlock() throws IOException {
    int length = rest.length();
    rest.getChars(0, length, buffer, 0);
    for (int count = 0; count >= 0 && length < BLOCK; ) {
      count = source.read(buffer, length, BLOCK - length);
      length += Math.max(count, 0);
    }
    String text = new String(buffer, 0, length);
    int cut = length < BLOCK ? length : cut(text);
    rest = text.substring(cut);
    return text.substring(0, cut);
  }

  /** Never between a carriage return and its line feed. */
  private static int cut(String text) {
    int line = Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r', text.length() - 2)) + 1;
    int cut = line > 0 ? line : text.lastIndexOf(',');
    return cut > 0 ? cut : text.length() - 1;
  }

  @Override
  public void close() throws IOException {
    source.close();
  }
}
