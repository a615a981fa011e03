package org.sallyport.cli.bench;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonElement;
import com.google.gson.JsonNull;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import com.google.gson.JsonSerializer;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.StringJoiner;
import org.sallyport.api.Terminal;

/** A mode's result as JSON or as indented text, with the machine that it was measured on. */
final class Figures {
  private static final MathContext DIGITS = new MathContext(4);

  private Figures() {}

  static JsonObject of(Record result, Path work) throws IOException {
    JsonSerializer<Double> rounded =
        (value, type, context) ->
            Double.isFinite(value)
                ? new JsonPrimitive(BigDecimal.valueOf(value).round(DIGITS).doubleValue())
                : JsonNull.INSTANCE;
    Gson gson =
        new GsonBuilder()
            .registerTypeHierarchyAdapter(Double.class, rounded)
            .registerTypeAdapter(double.class, rounded)
            .create();
    JsonObject figures = gson.toJsonTree(result).getAsJsonObject();
    JsonObject machine = new JsonObject();
    machine.addProperty(
        "cpu", Usage.field(Path.of("/proc/cpuinfo"), "model name").orElse("unknown"));
    machine.addProperty("cores", Runtime.getRuntime().availableProcessors());
    machine.addProperty("linux", System.getProperty("os.version"));
    machine.addProperty("java", Runtime.version().toString());
    machine.addProperty("dataOn", Files.getFileStore(work).type());
    figures.add("machine", machine);
    return figures;
  }

  static String text(JsonObject figures) {
    StringBuilder text = new StringBuilder();
    figures.asMap().forEach((name, value) -> append(text, "", name, value));
    return text.toString();
  }

  private static void append(StringBuilder text, String indent, String name, JsonElement value) {
    Map<String, JsonElement> parts = new LinkedHashMap<>();
    if (value.isJsonObject()) {
      parts.putAll(value.getAsJsonObject().asMap());
    } else if (value.isJsonArray()) {
      value.getAsJsonArray().forEach(part -> parts.put(Integer.toString(parts.size() + 1), part));
    }
    text.append(indent).append(name).append(": ");
    if (value.isJsonPrimitive()) {
      text.append(Terminal.safe(value.getAsString())).append('\n');
    } else if (parts.values().stream().allMatch(Figures::isNumber)) {
      StringJoiner line = new StringJoiner(", ").setEmptyValue("none");
      parts.forEach((key, part) -> line.add(value.isJsonArray() ? "" + part : key + "=" + part));
      text.append(line).append('\n');
    } else {
      text.setCharAt(text.length() - 1, '\n');
      parts.forEach((key, part) -> append(text, indent + "  ", key, part));
    }
  }

  private static boolean isNumber(JsonElement value) {
    return value.isJsonPrimitive() && value.getAsJsonPrimitive().isNumber();
  }
}
