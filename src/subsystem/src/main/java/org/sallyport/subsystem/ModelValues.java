package org.sallyport.subsystem;

import java.lang.reflect.RecordComponent;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.jboss.dmr.ModelNode;

/** Converts the deployed core's results to the management model's values. */
final class ModelValues {
  private static final Pattern UNPRINTABLE = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]");

  private ModelValues() {}

  static ModelNode of(Object value) {
    ModelNode node = new ModelNode();
    if (value instanceof Boolean flag) {
      node.set(flag);
    } else if (value instanceof Integer number) {
      node.set(number.intValue());
    } else if (value instanceof Long number) {
      node.set(number.longValue());
    } else if (value instanceof Instant time) {
      node.set(time.truncatedTo(ChronoUnit.SECONDS).toString());
    } else if (value instanceof List<?> items) {
      node.setEmptyList();
      items.forEach(item -> node.add(of(item)));
    } else if (value instanceof Map<?, ?> entries) {
      node.setEmptyObject();
      entries.forEach((key, item) -> node.get(of(key).asString()).set(of(item)));
    } else if (value instanceof Record row) {
      for (RecordComponent component : row.getClass().getRecordComponents()) {
        String name = component.getName().replaceAll("([A-Z])", "-$1").toLowerCase(Locale.ROOT);
        node.get(name).set(of(read(row, component)));
      }
    } else {
      // jboss-cli prints text as it is, and some of it comes from phones.
      node.set(UNPRINTABLE.matcher(value.toString()).replaceAll("?"));
    }
    return node;
  }

  private static Object read(Record row, RecordComponent component) {
    try {
      return component.getAccessor().invoke(row);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("The link's records are public", e);
    }
  }
}
