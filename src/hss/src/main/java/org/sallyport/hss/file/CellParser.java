package org.sallyport.hss.file;

import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sallyport.core.aka.Sqn;
import org.sallyport.core.bytes.Octets;
import org.sallyport.core.identity.Imsi;
import org.sallyport.core.identity.Msisdn;
import org.sallyport.hss.subscriber.SimKind;

/** The value of each kind of cell. Where a spreadsheet has lost digits, nothing is guessed. */
final class CellParser {
  private static final int IMSI_DIGITS = 15;
  static final String AS_TEXT =
      "Format the column as text in the spreadsheet, and enter the values again from their source";
  private static final Pattern PADDING =
      Pattern.compile("^[\\h\\s\\u200b\\ufeff]++|(?<![\\h\\s\\u200b])[\\h\\s\\u200b]++$");
  private static final Pattern TEXT_MARK = Pattern.compile("=\"(.*)\"|'([^']*)'?");
  private static final Pattern SPACES = Pattern.compile("\\h");
  private static final Pattern SCIENTIFIC =
      Pattern.compile("[0-9]([.,][0-9]+[eE][+-]?|[eE][+-])[0-9]+");
  private static final Pattern DIGITS = Pattern.compile("[0-9]+");
  private static final Pattern HEX = Pattern.compile("(?:0[xX])?([0-9a-fA-F]+)");
  private static final Pattern NUMBER = Pattern.compile("\\(?\\+?[0-9(][0-9()\\p{Pd}]*");
  private static final Pattern IMSI_PREFIX = Pattern.compile("(?i)^imsi-?");
  private static final Pattern NUMBER_PREFIX = Pattern.compile("(?i)^(?:msisdn-|tel:)");

  /** A comma in 15,550,001 or 1,5E+7 separates nothing. */
  private static final Pattern NUMBER_SEPARATOR =
      Pattern.compile("[|;]|(?<=[0-9]{2}),(?=\\h*+(?:[+(m]|[0-9]{4})|\\h)");

  private static final Pattern PUNCTUATION = Pattern.compile("[+()\\p{Pd}]");
  private static final Pattern HEX_SQN =
      Pattern.compile("0[xX]([0-9a-fA-F]{1,12})|(?![1-9][0-9]*$)([0-9a-fA-F]{12})");

  private CellParser() {}

  static String clean(String cell) {
    boolean bare =
        cell.isEmpty() || (isVisible(cell.charAt(0)) && isVisible(cell.charAt(cell.length() - 1)));
    return bare ? cell : PADDING.matcher(cell).replaceAll("");
  }

  private static boolean isVisible(char character) {
    return character > ' ' && character <= '~';
  }

  /**
   * With an apostrophe wherever a spreadsheet may begin a cell, so that it sees neither a number
   * nor a formula. Where the decimal mark is a comma, it begins one after each semicolon.
   */
  static String marked(String value) {
    return "'" + value.replace(";", ";'");
  }

  /** An IMPI or IMPU, which may be {@link #marked}. */
  static String name(String cell) {
    return cell.startsWith("'") ? cell.substring(1).replace(";'", ";") : cell;
  }

  /** Without the marks by which people keep a number as text. */
  static String unmarked(String cell) {
    Matcher marked = TEXT_MARK.matcher(cell);
    return marked.matches() ? marked.group(marked.group(1) == null ? 2 : 1) : cell;
  }

  /** Without marks, and without the prefix of a SUPI (TS 29.571 5.3.2). */
  static String bareImsi(String cell) {
    return IMSI_PREFIX.matcher(unmarked(cell)).replaceFirst("");
  }

  /** The numbers in a cell, as text. mongoexport's CSV has the array as it stands in JSON. */
  static List<String> numbers(String cell) {
    String list =
        cell.startsWith("[")
            ? cell.replaceAll("[\\[\\]\"']", "").replace(',', '|')
            : unmarked(cell);
    return NUMBER_SEPARATOR
        .splitAsStream(list)
        .map(number -> NUMBER_PREFIX.matcher(clean(number)).replaceFirst(""))
        .filter(number -> !number.isEmpty())
        .toList();
  }

  static Imsi imsi(String cell) {
    String digits = compact(bareImsi(cell));
    if (!DIGITS.matcher(digits).matches()) {
      throw new BadValueException("it is not all digits", "Write the 15 digits of the IMSI");
    }
    if (digits.length() != IMSI_DIGITS) {
      String count = "it has " + digits.length() + " digits, not 15";
      throw digits.length() < IMSI_DIGITS && !digits.startsWith("0")
          ? new BadValueException(count + ", and may have lost its leading zeros", AS_TEXT)
          : new BadValueException(count, "Write the 15 digits of the IMSI");
    }
    return new Imsi(digits);
  }

  static Msisdn msisdn(String cell) {
    String number = compact(cell);
    String digits = PUNCTUATION.matcher(number).replaceAll("");
    if (!NUMBER.matcher(number).matches()
        || number.contains("(0)")
        || digits.isEmpty()
        || digits.length() > 15) {
      throw new BadValueException(
          "it is not a telephone number", "Write up to 15 digits, from the country code on");
    }
    return new Msisdn(digits);
  }

  static byte[] hex(String cell, int octets) {
    Matcher hex = HEX.matcher(compact(cell));
    String cure = "Write " + 2 * octets + " hex digits";
    if (!hex.matches()) {
      throw new BadValueException("it holds a character that is not a hex digit", cure);
    }
    String digits = hex.group(1);
    if (digits.length() != 2 * octets) {
      String count = "it has " + digits.length() + " digits, not " + 2 * octets;
      throw digits.length() < 2 * octets && DIGITS.matcher(digits).matches()
          ? new BadValueException(count + ", and may have lost its leading zeros", AS_TEXT)
          : new BadValueException(count, cure);
    }
    return Octets.parseHex(digits);
  }

  /** Decimal; or hex, after 0x or as the twelve digits that SIM tools print. */
  static Sqn sqn(String cell) {
    String text = compact(cell);
    Matcher hex = HEX_SQN.matcher(text);
    if (hex.matches()) {
      return new Sqn(Long.parseLong(hex.group(hex.group(1) == null ? 2 : 1), 16));
    }
    if (!DIGITS.matcher(text).matches()
        || text.length() > 15
        || Long.parseLong(text) > Sqn.MAX_VALUE) {
      throw new BadValueException(
          "it is not a 48-bit number", "Write it in decimal, or in hex after 0x, or leave it out");
    }
    return new Sqn(Long.parseLong(text));
  }

  static Sqn hexSqn(String cell) {
    Matcher hex = HEX.matcher(compact(cell));
    if (!hex.matches() || hex.group(1).length() > 2 * Sqn.LENGTH) {
      throw new BadValueException("it is not a 48-bit number in hex", "Write 12 hex digits");
    }
    return new Sqn(Long.parseLong(hex.group(1), 16));
  }

  static Column opType(String cell) {
    return Column.headed(cell)
        .filter(column -> column == Column.OP || column == Column.OPC)
        .orElseThrow(
            () -> new BadValueException("it is neither op nor opc", "Write one of the two"));
  }

  static SimKind auth(String cell) {
    return switch (cell.toLowerCase(Locale.ROOT)) {
      case "milenage", "mil" -> SimKind.MILENAGE;
      case "xor" -> SimKind.XOR;
      case "sim" -> SimKind.SIM;
      case "none" -> SimKind.NONE;
      default ->
          throw new BadValueException(
              "it names no known algorithm", "Write milenage, xor, sim or none");
    };
  }

  /** Spreadsheets turn true and false into capitals, or into 1 and 0. */
  static boolean yesOrNo(String cell) {
    return switch (compact(cell).toLowerCase(Locale.ROOT)) {
      case "yes", "y", "true", "1" -> true;
      case "no", "n", "false", "0" -> false;
      default -> throw new BadValueException("it is neither yes nor no", "Write one of the two");
    };
  }

  /** Without spaces and marks. */
  private static String compact(String cell) {
    String text = SPACES.matcher(unmarked(cell)).replaceAll("");
    if (SCIENTIFIC.matcher(text).matches()) {
      throw new BadValueException("it is in scientific notation, which loses digits", AS_TEXT);
    }
    // pandas and MongoDB's shells hold a whole number as a double.
    return text.endsWith(".0") ? text.substring(0, text.length() - 2) : text;
  }
}
