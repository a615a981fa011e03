package org.sallyport.sipapp.lab;

import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.ClassDescriptor;
import org.junit.jupiter.api.ClassOrderer;
import org.junit.jupiter.api.ClassOrdererContext;
import org.junit.jupiter.api.Order;

/** Runs classes that want the same settings one after another, to save redeployments. */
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
                    test -> wanted(test.getTestClass()).stream().sorted().toList().toString())
                .thenComparing(ClassDescriptor::getDisplayName));
  }

  /** What the class asks for, or else the class around it. */
  static List<String> wanted(Class<?> test) {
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
