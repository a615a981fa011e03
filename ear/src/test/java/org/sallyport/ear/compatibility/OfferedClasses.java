package org.sallyport.ear.compatibility;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sallyport.core.reason.Reason;

/**
 * Finds what this build offers to users' programs. docs/compatibility.md says the same in words.
 */
final class OfferedClasses {
  private static final Pattern PHONE_LIBRARY =
      Pattern.compile("org\\.sallyport\\.phone\\.(?!load\\.).*");
  private static final Pattern OUR_CLASS = Pattern.compile("org\\.sallyport\\.[\\w.$]*\\w");

  /** The last three are in no signature, but a program needs them to make a phone. */
  private static final Set<String> OTHERS =
      Set.of(
          "org.sallyport.phone.load.Crowd",
          "org.sallyport.ipsec.ra.IpsecConnectionFactory",
          "org.sallyport.ipsec.IpsecBackends",
          "org.sallyport.core.aka.Milenage",
          "org.sallyport.core.aka.XorAlgorithm");

  private OfferedClasses() {}

  /** With every type that their signatures expose, and the public types inside each. */
  static Set<Class<?>> classes() {
    Deque<Class<?>> left =
        Stream.concat(
                OTHERS.stream(),
                built(file -> true).stream().filter(PHONE_LIBRARY.asMatchPredicate()))
            .map(OfferedClasses::load)
            .collect(Collectors.toCollection(ArrayDeque::new));
    Set<Class<?>> offered = new HashSet<>();
    while (!left.isEmpty()) {
      Class<?> type = left.remove();
      if (Signatures.isVisible(type) && offered.add(type)) {
        left.addAll(List.of(type.getDeclaredClasses()));
        Stream.ofNullable(type.getEnclosingClass()).forEach(left::add);
        OUR_CLASS
            .matcher(String.join("\n", Signatures.of(type)))
            .results()
            .map(MatchResult::group)
            .map(OfferedClasses::load)
            .forEach(left::add);
      }
    }
    return offered;
  }

  /** The constants of every enum that implements {@link Reason}, public or not. */
  static Set<String> reasons() {
    return built(OfferedClasses::mayBeAReasonEnum).stream()
        .map(OfferedClasses::load)
        .filter(type -> type.isEnum() && Reason.class.isAssignableFrom(type))
        .flatMap(type -> Arrays.stream(type.getEnumConstants()))
        .map(constant -> ((Reason) constant).name())
        .collect(Collectors.toSet());
  }

  /** Not every class can be loaded outside the server, so the files are sifted first. */
  private static boolean mayBeAReasonEnum(Path file) {
    try {
      String content = Files.readString(file, StandardCharsets.ISO_8859_1);
      return content.contains("$VALUES")
          && content.contains(Reason.class.getName().replace('.', '/'));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static List<String> built(Predicate<Path> wanted) {
    Path root = Path.of(System.getProperty("project.root"));
    try (Stream<Path> modules = Files.list(root.resolve("src"))) {
      return Stream.concat(modules, Stream.of(root.resolve("sipapp")))
          .map(module -> module.resolve("target/classes"))
          .filter(Files::isDirectory)
          .flatMap(directory -> classesIn(directory, wanted).stream())
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static List<String> classesIn(Path directory, Predicate<Path> wanted) {
    try (Stream<Path> files = Files.walk(directory)) {
      return files
          .filter(file -> file.toString().endsWith(".class"))
          .filter(wanted)
          .map(
              file ->
                  directory
                      .relativize(file)
                      .toString()
                      .replaceFirst("\\.class$", "")
                      .replace('/', '.'))
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Class<?> load(String name) {
    try {
      return Class.forName(name, false, OfferedClasses.class.getClassLoader());
    } catch (ClassNotFoundException e) {
      throw new IllegalStateException(name + " is not on the class path of the EAR's tests", e);
    }
  }
}
