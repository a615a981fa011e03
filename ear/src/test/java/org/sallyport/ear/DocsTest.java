package org.sallyport.ear;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Keeps the pages that list things in step with the code. */
class DocsTest {
  private static final Path ROOT = Path.of(System.getProperty("project.root"));

  @Test
  void everyTestThatTheConformancePageNamesExists() throws IOException {
    List<String> named = matches(ROOT.resolve("docs/conformance.md"), "`([A-Z]\\w+\\.\\w+)`");
    Set<String> tests = new HashSet<>();
    for (Path file : sources("test")) {
      String type = file.getFileName().toString().replace(".java", "");
      matches(file, "(?s)@(?:Test|ParameterizedTest|Property)\\b.*?\\bvoid (\\w+)\\(")
          .forEach(method -> tests.add(type + "." + method));
    }

    assertThat(named).isNotEmpty();
    assertThat(named)
        .filteredOn(name -> !tests.contains(name))
        .as("named, and not a test")
        .isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"coverage.md", "development.md", "fuzzing.md"})
  void everyTestClassThatAPageNamesExists(String page) throws IOException {
    List<String> classes =
        sources("test").stream()
            .map(file -> file.getFileName().toString().replace(".java", ""))
            .toList();

    assertThat(matches(ROOT.resolve("docs").resolve(page), "\\b([A-Z]\\w+(?:IT|Test))\\b"))
        .isNotEmpty()
        .filteredOn(name -> !classes.contains(name))
        .as("named, and not a test class")
        .isEmpty();
  }

  @Test
  void theReasonsPageHasExactlyTheCodesAndTheirStatus() throws IOException {
    Set<String> defined = new TreeSet<>();
    for (Path file : sources("main")) {
      for (String body : matches(file, "(?s)enum \\w+ implements Reason \\{(.*?);\\n")) {
        Pattern.compile("(?m)^ *([A-Z_0-9]+)(?:\\((\\d+)\\))?,?$")
            .matcher(body)
            .results()
            .forEach(constant -> defined.add(row(constant.group(1), constant.group(2))));
      }
    }

    assertThat(matches(ROOT.resolve("docs/reasons.md"), "(?m)^\\| (`[a-z0-9-]+` \\| \\w+) \\|"))
        .isNotEmpty()
        .containsExactlyInAnyOrderElementsOf(defined);
  }

  private static String row(String name, String status) {
    String code = name.toLowerCase(Locale.ROOT).replace('_', '-');
    return "`" + code + "` | " + (status == null || status.equals("0") ? "none" : status);
  }

  private static List<String> matches(Path file, String regex) throws IOException {
    return Pattern.compile(regex)
        .matcher(Files.readString(file))
        .results()
        .map(match -> match.group(1))
        .toList();
  }

  private static List<Path> sources(String kind) throws IOException {
    List<Path> found = new ArrayList<>();
    for (String top : List.of("src", "sipapp/src", "ear/src", "dist/src")) {
      try (Stream<Path> files = Files.walk(ROOT.resolve(top))) {
        files
            .filter(file -> file.toString().matches(".*/src/" + kind + "/java/.*\\.java"))
            .forEach(found::add);
      }
    }
    return found;
  }
}
