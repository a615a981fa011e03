package org.sallyport.sipapp.lab;

import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.ClassDescriptor;
import org.junit.jupiter.api.ClassOrderer;
import org.junit.jupiter.api.ClassOrdererContext;
import org.junit.jupiter.api.Order;
import org.sallyport.core.settings.Effect;
import org.sallyport.core.settings.SettingKeys;

/** Runs classes that want the same settings one after another, to save restarts. */
public final class BySettings implements ClassOrderer {
  @Override
  public void orderClasses(ClassOrdererContext context) {
    context
        .getClassDescriptors()
        .sort(
            Comparator.comparing(
                    (ClassDescriptor test) ->
                        test.findAnnotation(Order.class).map(Order::value).orElse(Order.DEFAULT))
                .thenComparing(
                    test -> atStart(test.getTestClass()).stream().sorted().toList().toString())
                .thenComparing(ClassDescriptor::getDisplayName));
  }

  /** The settings that the server must be started with: none, if all of them apply at once. */
  static List<String> atStart(Class<?> test) {
    List<String> wanted = wanted(test);
    return wanted.stream().allMatch(BySettings::appliesAtOnce) ? List.of() : wanted;
  }

  /** The settings to change in the running server. */
  static List<String> atOnce(Class<?> test) {
    return atStart(test).isEmpty() ? wanted(test) : List.of();
  }

  private static boolean appliesAtOnce(String assignment) {
    return SettingKeys.all().stream()
        .anyMatch(
            setting ->
                assignment.startsWith(setting.name() + "=")
                    && Effect.of(setting) == Effect.AT_ONCE);
  }

  /** What the class asks for, or else the class around it. */
  private static List<String> wanted(Class<?> test) {
    LabTest marked = test.getAnnotation(LabTest.class);
    if (marked != null) {
      return Stream.of(marked.value().split(" "))
          .filter(setting -> !setting.isEmpty())
          .map(setting -> setting.replace("${project.root}", System.getProperty("project.root")))
          .toList();
    }
    return test.getEnclosingClass() == null ? List.of() : wanted(test.getEnclosingClass());
  }
}
