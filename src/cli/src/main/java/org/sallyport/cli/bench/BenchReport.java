package org.sallyport.cli.bench;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.DoubleNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.math.MathContext;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.StringJoiner;
import org.sallyport.api.Json;
import org.sallyport.api.Terminal;

/** A mode's result as JSON or as indented text, with the machine that it was measured on. */
final class BenchReport {
  private static final MathContext DIGITS = new MathContext(4);
  private static final String PEAK = "peakPerSecond";

  private BenchReport() {}

  static JsonNode of(Record result, Path work) throws IOException {
    ObjectNode figures = (ObjectNode) rounded(Json.tree(result));
    ObjectNode machine = figures.putObject("machine");
    machine.put(
        "cpu", ProcessUsage.field(Path.of("/proc/cpuinfo"), "model name").orElse("unknown"));
    machine.put("cores", Runtime.getRuntime().availableProcessors());
    machine.put("linux", System.getProperty("os.version"));
    machine.put("java", Runtime.version().toString());
    machine.put("dataOn", Files.getFileStore(work).type());

    return figures;
  }

  /** Adds the figures of the same mode on another installation, and our peak over its peak. */
  static JsonNode withBaseline(JsonNode figures, JsonNode baseline) {
    ObjectNode both = JsonNodeFactory.instance.objectNode();
    if (figures.has(PEAK)) {
      both.put("peakRatio", figures.path(PEAK).asDouble() / baseline.path(PEAK).asDouble());
    }
    both.setAll((ObjectNode) figures);
    both.set("baseline", baseline);
    return rounded(both);
  }

  /** To four digits. A number that is not finite is left out of an object, and null in an array. */
  private static JsonNode rounded(JsonNode value) {
    if (value.isDouble()) {
      return Double.isFinite(value.doubleValue())
          ? DoubleNode.valueOf(value.decimalValue().round(DIGITS).doubleValue())
          : NullNode.getInstance();
    }
    if (value instanceof ObjectNode object) {
      object.properties().forEach(field -> field.setValue(rounded(field.getValue())));
      object.properties().removeIf(field -> field.getValue().isNull());
    } else if (value instanceof ArrayNode array) {
      for (int i = 0; i < array.size(); i++) {
        array.set(i, rounded(array.get(i)));
      }
    }
    return value;
  }

  static String text(JsonNode figures) {
    StringBuilder text = new StringBuilder();
    figures.properties().forEach(field -> append(text, "", field.getKey(), field.getValue()));
    return text.toString();
  }

  private static void append(StringBuilder text, String indent, String name, JsonNode value) {
    Map<String, JsonNode> parts = new LinkedHashMap<>();
    if (value.isObject()) {
      value.properties().forEach(field -> parts.put(field.getKey(), field.getValue()));
    } else if (value.isArray()) {
      value.forEach(part -> parts.put(Integer.toString(parts.size() + 1), part));
    }
    text.append(indent).append(name).append(": ");
    if (value.isValueNode() && !value.isNull()) {
      text.append(Terminal.safe(value.asText())).append('\n');
    } else if (parts.values().stream().allMatch(JsonNode::isNumber)) {
      StringJoiner line = new StringJoiner(", ").setEmptyValue("none");
      parts.forEach((key, part) -> line.add(value.isArray() ? "" + part : key + "=" + part));
      text.append(line).append('\n');
    } else {
      text.setCharAt(text.length() - 1, '\n');
      parts.forEach((key, part) -> append(text, indent + "  ", key, part));
    }
  }
}
