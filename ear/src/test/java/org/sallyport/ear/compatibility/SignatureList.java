package org.sallyport.ear.compatibility;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;

/** What a release offered. As text, each class is a line, and its facts are indented below it. */
record SignatureList(SortedMap<String, SortedSet<String>> sections) {
  /** The section of the reason enums' constants. An enum itself may be renamed, split or moved. */
  static final String REASONS = "reasons";

  private static final String INDENT = "  ";

  static SignatureList of(Collection<Class<?>> classes, Set<String> reasons) {
    SortedMap<String, SortedSet<String>> sections = new TreeMap<>();
    classes.forEach(type -> sections.put(type.getName(), Signatures.of(type)));
    sections.put(REASONS, new TreeSet<>(reasons));
    return new SignatureList(sections);
  }

  static SignatureList parse(String text) {
    SortedMap<String, SortedSet<String>> sections = new TreeMap<>();
    String section = "";
    for (String line : text.lines().toList()) {
      if (line.startsWith(INDENT)) {
        sections.get(section).add(line.substring(INDENT.length()));
      } else {
        section = line;
        sections.put(section, new TreeSet<>());
      }
    }
    return new SignatureList(sections);
  }

  String text() {
    StringBuilder text = new StringBuilder();
    sections.forEach(
        (section, facts) -> {
          text.append(section).append('\n');
          facts.forEach(fact -> text.append(INDENT).append(fact).append('\n'));
        });
    return text.toString();
  }

  /**
   * Each way in which these classes and reasons could break a program written against the release.
   */
  List<String> brokenBy(ClassLoader classes, Set<String> reasons) {
    List<String> breaks = new ArrayList<>();
    for (Map.Entry<String, SortedSet<String>> section : sections.entrySet()) {
      String name = section.getKey();
      Optional<Set<String>> now =
          name.equals(REASONS) ? Optional.of(reasons) : load(name, classes).map(Signatures::of);
      now.ifPresentOrElse(
          facts -> compare(name, section.getValue(), facts, breaks),
          () -> breaks.add(name + " is gone, or not public"));
    }
    return breaks;
  }

  private static void compare(
      String name, Set<String> released, Set<String> now, List<String> breaks) {
    released.stream()
        .filter(fact -> !now.contains(fact) && !fact.startsWith(Signatures.ABSTRACT))
        .forEach(fact -> breaks.add(name + " has lost: " + fact));
    if (released.contains(Signatures.EXTENSIBLE)) {
      now.stream()
          .filter(fact -> fact.startsWith(Signatures.ABSTRACT) && !released.contains(fact))
          .forEach(fact -> breaks.add(name + " has gained: " + fact));
    }
  }

  private static Optional<Class<?>> load(String name, ClassLoader classes) {
    try {
      return Optional.<Class<?>>of(Class.forName(name, false, classes))
          .filter(Signatures::isVisible);
    } catch (ClassNotFoundException e) {
      return Optional.empty();
    }
  }
}
