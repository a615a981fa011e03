package org.sallyport.hss.file;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.Writer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.regex.Pattern;

/** A file's characters, with every line ended by a line feed. They are decoded as they are read. */
final class DecodedText {
  static final String SAVE_AS =
      "Open it in the spreadsheet, check that the IMSIs show all 15 digits, choose File > Save As"
          + " with the type .xlsx or CSV and no password, and import that file";

  /** How .xls begins, and an .xlsx that has a password. */
  private static final String COMPOUND_FILE = "d0cf11e0";

  private static final int HEAD_LENGTH = 2 * ImportLimits.MAX_ROW_LENGTH;
  private static final Pattern MARKUP = Pattern.compile("(?i)\\s*+<(\\?xml|!doctype|html)");

  /** Comes along when a list is copied from a page in Markdown. */
  private static final Pattern FENCE = Pattern.compile("(?m)^```\\w*+$");

  private final byte[] bytes;
  private final int start;
  private final Charset charset;
  private final String head;

  private DecodedText(byte[] bytes, int start, Charset charset) throws IOException {
    this.bytes = bytes;
    this.start = start;
    this.charset = charset;
    char[] first = new char[Math.min(bytes.length, HEAD_LENGTH)];
    int length = 0;
    try (Reader reader = from(0)) {
      for (int count = 0; count >= 0 && length < first.length; length += Math.max(count, 0)) {
        count = reader.read(first, length, first.length - length);
      }
    }
    head = new String(first, 0, length);
  }

  static DecodedText decode(byte[] bytes) throws IOException {
    String start = HexFormat.of().formatHex(bytes, 0, Math.min(bytes.length, 4));
    if (start.equals(COMPOUND_FILE)) {
      throw new BadValueException("it is an .xls workbook, or a workbook with a password", SAVE_AS);
    }
    if (start.startsWith("1f8b") || start.equals("25504446")) {
      throw new BadValueException(
          "it is compressed or a PDF, not text", "Unpack it, or save it as CSV");
    }
    Charset charset = charset(start);
    boolean valid = isValid(bytes, charset);
    if (!valid && !charset.equals(StandardCharsets.UTF_8)) {
      throw new BadValueException("it is broken " + charset, "Save it again, as UTF-8");
    }
    DecodedText text =
        new DecodedText(
            bytes,
            start.startsWith("efbbbf") ? 3 : 0,
            valid ? charset : StandardCharsets.ISO_8859_1);
    if (MARKUP.matcher(text.head).lookingAt()) {
      throw new BadValueException("it is a workbook or a page in XML or HTML", SAVE_AS);
    }
    return text;
  }

  static DecodedText ofUtf8(byte[] bytes) throws IOException {
    return new DecodedText(bytes, 0, StandardCharsets.UTF_8);
  }

  /** False for a legacy code page, of which only the ASCII can be trusted. */
  boolean encodingKnown() {
    return !charset.equals(StandardCharsets.ISO_8859_1);
  }

  /** Enough of the beginning to recognise the format. */
  String head() {
    return head;
  }

  /**
   * @param offset in {@link #head}
   */
  Reader from(int offset) throws IOException {
    Reader reader =
        new BlockReader(
            new InputStreamReader(
                new ByteArrayInputStream(bytes, start, bytes.length - start), charset),
            DecodedText::normalised);
    long skipped = reader.skip(offset);
    if (skipped != offset) {
      throw new IOException("The offset is beyond the text.");
    }
    return reader;
  }

  private static boolean isValid(byte[] bytes, Charset charset) throws IOException {
    try (Reader reader =
        new InputStreamReader(new ByteArrayInputStream(bytes), charset.newDecoder())) {
      reader.transferTo(Writer.nullWriter());
      return true;
    } catch (CharacterCodingException e) {
      return false;
    }
  }

  /** By the byte-order mark, or else by where the zero octets of the first character lie. */
  private static Charset charset(String start) {
    if (start.matches("fffe0000|..000000")) {
      return Charset.forName("UTF-32LE");
    }
    if (start.startsWith("0000")) {
      return Charset.forName("UTF-32BE");
    }
    if (start.matches("(fffe|..00).*")) {
      return StandardCharsets.UTF_16LE;
    }
    return start.matches("(feff|00).*") ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_8;
  }

  /** Joined files have byte-order marks inside, and DOS tools end a file with Ctrl-Z. */
  private static String normalised(String raw) {
    String lines =
        raw.replace("\ufeff", "").replace("\u001a", "").replace("\r\n", "\n").replace('\r', '\n');
    return lines.contains("```") ? FENCE.matcher(lines).replaceAll("") : lines;
  }
}
