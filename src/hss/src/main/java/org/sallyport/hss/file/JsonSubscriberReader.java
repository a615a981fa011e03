package org.sallyport.hss.file;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sallyport.hss.subscriber.FilePosition;

/**
 * Reads the JSON of Open5GS, PyHSS and other cores. Each object with an IMSI or a key is an entry,
 * whether it stands alone, in an array or under a table's name.
 */
final class JsonSubscriberReader {
  private static final int MAX_TITLE_LENGTH = 16_384;
  private static final Pattern START =
      Pattern.compile("(?m)^\\h*+(?:\\[\\s*+)?\\{\\s*+[\"']?[\\w$ ]++[\"']?\\s*+:");

  /** What MongoDB's shells print beyond JSON: Long('97'), ObjectId("…") and [Object]. */
  private static final Pattern SHELL =
      Pattern.compile(
          "(?<=[:\\[,] ?)(?:(?:ObjectId|ISODate|(?:Number)?(?:Long|Int|Int32))\\(([^()\\n]{1,64})\\)|\\[(?:Object|Array)])");

  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(
              JsonReadFeature.ALLOW_UNQUOTED_FIELD_NAMES,
              JsonReadFeature.ALLOW_SINGLE_QUOTES,
              JsonReadFeature.ALLOW_TRAILING_COMMA,
              JsonReadFeature.ALLOW_LEADING_ZEROS_FOR_NUMBERS,
              JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS,
              JsonReadFeature.ALLOW_JAVA_COMMENTS,
              JsonReadFeature.ALLOW_YAML_COMMENTS)
          .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxStringLength(ImportLimits.MAX_ROW_LENGTH)
                  .maxTokenCount(ImportLimits.MAX_CELLS)
                  .build())
          .build();

  /** A value that no column accepts, for a structure where a plain value belongs. */
  private static final String UNREADABLE = "{ }";

  private static final int MAX_DEPTH = 32;

  /** The objects whose fields belong to the subscriber round them: Open5GS's, and TS 29.505's. */
  private static final Set<String> SECTIONS =
      Set.of(
          "security",
          "authenticationsubscription",
          "milenage",
          "accessandmobilitysubscriptiondata");

  private final JsonParser parser;
  private final int titleLines;
  private final ReadResults findings;

  private Format format = Format.PYHSS;

  private JsonSubscriberReader(JsonParser parser, int titleLines, ReadResults findings) {
    this.parser = parser;
    this.titleLines = titleLines;
    this.findings = findings;
  }

  /** Where the JSON begins, if the text is JSON. */
  static OptionalInt start(String text) {
    Matcher start = START.matcher(text).region(0, Math.min(text.length(), MAX_TITLE_LENGTH));
    return start.find() ? OptionalInt.of(start.start()) : OptionalInt.empty();
  }

  static Format read(DecodedText text, int start, ReadResults findings) throws IOException {
    int titleLines = (int) text.head().substring(0, start).chars().filter(c -> c == '\n').count();
    try (JsonParser parser =
        JSON.createParser(new BlockReader(text.from(start), JsonSubscriberReader::plain))) {
      return new JsonSubscriberReader(parser, titleLines, findings).readAll();
    }
  }

  private static String plain(String json) {
    return json.contains("(") || json.contains("[Object]")
        ? SHELL.matcher(json).replaceAll(found -> found.group(1) == null ? "null" : "$1")
        : json;
  }

  private Format readAll() {
    try {
      while (parser.nextToken() != null) {
        search(0);
      }
    } catch (StreamConstraintsException e) {
      findings.refuse(
          FilePosition.line(titleLines + parser.currentLocation().getLineNr()),
          "",
          parser.currentTokenCount() > ImportLimits.MAX_CELLS
              ? "the JSON has over " + ImportLimits.MAX_CELLS + " names, values and brackets"
              : "a name or value is too long, or nested too deeply",
          ImportLimits.WRONG_FILE);
    } catch (IOException e) {
      // The parser's own message quotes the text.
      findings.refuse(
          FilePosition.line(titleLines + parser.currentLocation().getLineNr()),
          "",
          "the JSON is broken or cut off",
          "Export it again, as UTF-8");
    }
    return format;
  }

  /** Finds the entries in the value that the parser is at. */
  private void search(int depth) throws IOException {
    checkDepth(depth);
    if (parser.hasToken(JsonToken.START_ARRAY)) {
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        search(depth + 1);
      }
    } else if (parser.hasToken(JsonToken.START_OBJECT)) {
      int line = titleLines + parser.currentTokenLocation().getLineNr();
      FilePosition place = new FilePosition(0, line, findings.entries.size() + 1);
      Map<Column, String> cells = new EnumMap<>(Column.class);
      Map<Column, String> bySynonym = new EnumMap<>(Column.class);
      readFields(place, cells, bySynonym, depth);
      bySynonym.forEach(cells::putIfAbsent);
      if (cells.containsKey(Column.IMSI) || !new Entry(place, cells).isKeyless()) {
        format = bySynonym.isEmpty() || format == Format.OPEN5GS ? format : Format.OTHER_JSON;
        findings.add(new Entry(place, cells));
      }
    }
  }

  private static void checkDepth(int depth) {
    if (depth > MAX_DEPTH) {
      throw new BadValueException("its JSON is nested too deeply", ImportLimits.WRONG_FILE);
    }
  }

  private void readFields(
      FilePosition place, Map<Column, String> cells, Map<Column, String> bySynonym, int depth)
      throws IOException {
    checkDepth(depth);
    while (parser.nextToken() == JsonToken.FIELD_NAME) {
      String name = parser.currentName();
      Optional<Column> column = Column.headed(name);
      JsonToken token = parser.nextToken();
      if (token == JsonToken.START_OBJECT
          && SECTIONS.contains(name.strip().toLowerCase(Locale.ROOT))) {
        format = name.strip().equalsIgnoreCase("security") ? Format.OPEN5GS : format;
        readFields(place, cells, bySynonym, depth + 1);
      } else if (column.isEmpty()) {
        search(depth + 1);
      } else {
        boolean isList = column.get() == Column.MSISDN && token == JsonToken.START_ARRAY;
        String value = isList ? numbers() : value(column.get());
        if (!isList || !value.isEmpty()) {
          put(place, Column.isOwnName(name) ? cells : bySynonym, column.get(), value);
        }
      }
    }
  }

  /** As a table has them in one cell. Of a list that is too long, enough is kept to refuse it. */
  private String numbers() throws IOException {
    StringBuilder numbers = new StringBuilder();
    while (parser.nextToken() != JsonToken.END_ARRAY) {
      if (numbers.length() > ImportLimits.MAX_VALUE_LENGTH) {
        parser.skipChildren();
      } else {
        String number = value(Column.MSISDN);
        numbers.append(numbers.isEmpty() || number.isEmpty() ? "" : "|").append(number);
      }
    }
    return numbers.toString();
  }

  private void put(FilePosition place, Map<Column, String> cells, Column column, String value) {
    if (cells.put(column, value) != null) {
      findings.refuse(place, column.heading(), "it occurs twice", "Remove one");
    }
  }

  private String value(Column column) throws IOException {
    if (parser.hasToken(JsonToken.START_OBJECT)) {
      return wrapped(column);
    }
    if (parser.hasToken(JsonToken.START_ARRAY)) {
      parser.skipChildren();
      return UNREADABLE;
    }
    return parser.hasToken(JsonToken.VALUE_NULL) ? "" : CellParser.clean(parser.getText());
  }

  /**
   * {@code $numberLong} and similar wrappers, a field such as {@code opcValue} inside {@code opc},
   * or the two halves in which JavaScript holds a Long.
   */
  private String wrapped(Column column) throws IOException {
    Map<String, String> fields = new HashMap<>();
    while (parser.nextToken() == JsonToken.FIELD_NAME) {
      String name = parser.currentName().strip();
      parser.nextToken();
      Optional<Column> inner =
          Column.headed(name).map(one -> one == Column.SQN ? Column.HEX_SQN : one);
      if (name.startsWith("$number") || inner.equals(Optional.of(column))) {
        fields.put("value", parser.hasToken(JsonToken.VALUE_NULL) ? "" : parser.getText().strip());
      } else if (name.equals("low") || name.equals("high")) {
        fields.put(name, parser.getText().strip());
      }
      parser.skipChildren();
    }
    String low = fields.getOrDefault("low", "");
    String high = fields.getOrDefault("high", "");
    if (low.matches("-?[0-9]{1,10}") && high.matches("[0-9]{1,5}")) {
      return Long.toString((Long.parseLong(high) << 32) | (Long.parseLong(low) & 0xffffffffL));
    }
    return fields.getOrDefault("value", UNREADABLE);
  }
}
