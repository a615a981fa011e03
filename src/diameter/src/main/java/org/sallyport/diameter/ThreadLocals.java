package org.sallyport.diameter;

import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.Objects;
import org.jdiameter.client.api.IAssembler;
import org.jdiameter.client.impl.helpers.UIDGenerator;
import org.jspecify.annotations.Nullable;

/**
 * jDiameter leaves a range of message identifiers in each thread that has sent, and PicoContainer a
 * class in each that has asked for a part. On a thread of the application server, they would keep
 * our classes loaded after an undeployment.
 */
final class ThreadLocals {
  private ThreadLocals() {}

  /** Of this thread, after it has sent. */
  static void dropIdentifiers() {
    ((ThreadLocal<?>) field(UIDGenerator.class, "ranges", null)).remove();
  }

  /** Of this thread, after it has started or stopped a stack. */
  static void dropAll(IAssembler parts) {
    dropIdentifiers();
    Object pico = field(parts.getClass(), "pico", parts);
    if (field(pico.getClass(), "intoThreadLocal", pico) instanceof ThreadLocal<?> left) {
      left.remove();
    }
    Arrays.stream(parts.getChilds()).filter(Objects::nonNull).forEach(ThreadLocals::dropAll);
  }

  private static Object field(Class<?> type, String name, @Nullable Object owner) {
    try {
      Field field = type.getDeclaredField(name);
      field.setAccessible(true);
      return field.get(owner);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("this is not the jDiameter that we were built with", e);
    }
  }
}
