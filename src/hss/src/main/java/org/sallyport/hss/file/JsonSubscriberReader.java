package org.sallyport.hss.file;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sallyport.hss.subscriber.FilePosition;

/**
 * Reads Open5GS's and PyHSS's JSON. Each object with an IMSI or a key is an entry, whether it
 * stands alone, in an array or under a table's name.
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
          .build();

  /** A value that no column accepts, for a structure where a plain value belongs. */
  private static final String UNREADABLE = "{ }";

  private static final int MAX_DEPTH = 32;

  private final JsonParser parser;
  private final int titleLines;
  private final ReadResults findings;
  private final Map<String, Optional<Column>> columns = new HashMap<>();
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

  static Format read(String text, int start, ReadResults findings) {
    int titleLines = (int) text.substring(0, start).chars().filter(c -> c == '\n').count();
    String json = text.substring(start);
    if (json.contains("(") || json.contains("[Object]")) {
      json = SHELL.matcher(json).replaceAll(found -> found.group(1) == null ? "null" : "$1");
    }
    try (JsonParser parser = JSON.createParser(json)) {
      return new JsonSubscriberReader(parser, titleLines, findings).readAll();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Format readAll() {
    try {
      while (parser.nextToken() != null) {
        search(0);
      }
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
    if (depth > MAX_DEPTH) {
      throw new BadValueException(
          "its JSON is nested too deeply", "Check that it is the right file");
    }
    if (parser.hasToken(JsonToken.START_ARRAY)) {
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        search(depth + 1);
      }
    } else if (parser.hasToken(JsonToken.START_OBJECT)) {
      int line = titleLines + parser.currentTokenLocation().getLineNr();
      FilePosition place = new FilePosition(line, findings.entries.size() + 1);
      Map<Column, String> cells = new EnumMap<>(Column.class);
      readFields(place, cells, depth);
      Entry entry = new Entry(place, cells);
      if (!entry.lacks(Column.IMSI) || !entry.isKeyless()) {
        findings.add(entry);
      }
    }
  }

  private void readFields(FilePosition place, Map<Column, String> cells, int depth)
      throws IOException {
    while (parser.nextToken() == JsonToken.FIELD_NAME) {
      String name = parser.currentName();
      Optional<Column> column = columns.computeIfAbsent(name, Column::headed);
      JsonToken token = parser.nextToken();
      if (token == JsonToken.START_OBJECT && name.strip().equalsIgnoreCase("security")) {
        format = Format.OPEN5GS;
        readFields(place, cells, depth + 1);
      } else if (column.isEmpty()) {
        search(depth + 1);
      } else if (column.get() == Column.MSISDN && token == JsonToken.START_ARRAY) {
        readNumbers(place, cells);
      } else {
        put(place, cells, column.get(), value());
      }
    }
  }

  /** Open5GS allows two. The second becomes the subscriber's further IMPU. */
  private void readNumbers(FilePosition place, Map<Column, String> cells) throws IOException {
    List<String> numbers = new ArrayList<>();
    while (parser.nextToken() != JsonToken.END_ARRAY) {
      numbers.add(value());
    }
    numbers = numbers.stream().filter(number -> !number.isEmpty()).distinct().toList();
    if (!numbers.isEmpty()) {
      put(place, cells, Column.MSISDN, numbers.get(0));
    }
    if (numbers.size() > 2) {
      findings.refuse(place, "msisdn", "it has more than two numbers", "Keep two");
    } else if (numbers.size() == 2) {
      try {
        put(place, cells, Column.IMPU, CellParser.msisdn(numbers.get(1)).telImpu().uri());
      } catch (BadValueException bad) {
        findings.errors.add(bad.at(place, "msisdn"));
      }
    }
  }

  private void put(FilePosition place, Map<Column, String> cells, Column column, String value) {
    if (cells.put(column, value) != null) {
      findings.refuse(place, column.heading(), "it occurs twice", "Remove one");
    }
  }

  private String value() throws IOException {
    if (parser.hasToken(JsonToken.START_OBJECT)) {
      return wrappedNumber();
    }
    if (parser.hasToken(JsonToken.START_ARRAY)) {
      parser.skipChildren();
      return UNREADABLE;
    }
    return parser.hasToken(JsonToken.VALUE_NULL) ? "" : CellParser.clean(parser.getText());
  }

  /**
   * {@code $numberLong} and similar wrappers, or the two halves in which JavaScript holds a Long.
   */
  private String wrappedNumber() throws IOException {
    Map<String, String> fields = new HashMap<>();
    while (parser.nextToken() == JsonToken.FIELD_NAME) {
      String name = parser.currentName().strip();
      parser.nextToken();
      fields.put(name.startsWith("$number") ? "$number" : name, parser.getText().strip());
      parser.skipChildren();
    }
    String low = fields.getOrDefault("low", "");
    String high = fields.getOrDefault("high", "");
    if (low.matches("-?[0-9]{1,10}") && high.matches("[0-9]{1,5}")) {
      return Long.toString((Long.parseLong(high) << 32) | (Long.parseLong(low) & 0xffffffffL));
    }
    return fields.getOrDefault("$number", UNREADABLE);
  }
}
