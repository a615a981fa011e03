package org.sallyport.hss.file;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Pattern;

/**
 * A file's characters, with every line ended by a line feed.
 *
 * @param encodingKnown false for a legacy code page, of which only the ASCII can be trusted
 */
record DecodedText(String characters, boolean encodingKnown) {
  /** How .xlsx, .ods and .numbers begin, which are zip archives, and how .xls does. */
  private static final List<String> WORKBOOKS = List.of("504b0304", "d0cf11e0");

  private static final String SAVE_AS_CSV =
      "Open it in the spreadsheet, check that the IMSIs show all 15 digits, choose File > Save As"
          + " with the type CSV, and import that file";
  private static final Pattern MARKUP = Pattern.compile("(?i)\\s*<(\\?xml|!doctype|html)");

  /** Comes along when a list is copied from a page in Markdown. */
  private static final Pattern FENCE = Pattern.compile("(?m)^```\\w*$");

  static DecodedText decode(byte[] bytes) {
    String start = HexFormat.of().formatHex(bytes, 0, Math.min(bytes.length, 4));
    if (WORKBOOKS.contains(start)) {
      throw new BadValueException(
          "it is a workbook (.xlsx, .ods, .xls) or a zip archive", SAVE_AS_CSV);
    }
    if (start.startsWith("1f8b") || start.equals("25504446")) {
      throw new BadValueException(
          "it is compressed or a PDF, not text", "Unpack it, or save it as CSV");
    }
    Charset charset = charset(start);
    try {
      return of(charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString(), true);
    } catch (CharacterCodingException e) {
      if (!charset.equals(StandardCharsets.UTF_8)) {
        throw new BadValueException("it is broken " + charset, "Save it again, as UTF-8");
      }
      int mark = start.startsWith("efbbbf") ? 3 : 0;
      return of(new String(bytes, mark, bytes.length - mark, StandardCharsets.ISO_8859_1), false);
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
  private static DecodedText of(String raw, boolean encodingKnown) {
    String bare = raw.replace("\ufeff", "").replace("\u001a", "");
    if (MARKUP.matcher(bare).lookingAt()) {
      throw new BadValueException("it is a workbook or a page in XML or HTML", SAVE_AS_CSV);
    }
    String lines = bare.replace("\r\n", "\n").replace('\r', '\n');
    return new DecodedText(
        lines.contains("```") ? FENCE.matcher(lines).replaceAll("") : lines, encodingKnown);
  }
}
