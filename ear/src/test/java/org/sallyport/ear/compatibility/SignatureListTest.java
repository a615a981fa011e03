package org.sallyport.ear.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The check itself, on a small library that is compiled again with one change at a time. */
class SignatureListTest {
  private static final String LIBRARY =
      """
      public class Lib implements Cloneable {
        public static final int PORT = 5060;
        public String name;
        public Lib(int size) {}
        public java.util.List<String> send(String text) { return null; }
        protected void hook() {}
        private void hidden() {}
        public enum Colour { RED, GREEN }
        public interface Listener { void heard(); }
        public static class Part {}
      }
      """;
  private static final Set<String> REASONS = Set.of("TOO_LARGE", "TOO_SLOW");

  @TempDir private static Path directory;
  private static SignatureList released;

  @BeforeAll
  static void release() throws IOException, ClassNotFoundException {
    try (URLClassLoader loader = compile(LIBRARY)) {
      List<Class<?>> classes = new ArrayList<>(List.of(loader.loadClass("Lib")));
      classes.addAll(List.of(classes.get(0).getClasses()));
      released = SignatureList.parse(SignatureList.of(classes, REASONS).text());
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      class Part            | class Piece            | Lib$Part is gone
      public static class   | static class           | Lib$Part is gone
      static class          | static final class     | Lib$Part has lost: extensible
      static class          | static abstract class  | Lib$Part has lost: is class
      implements Cloneable  | ''                     | Lib has lost: supertype java.lang.Cloneable
      Lib(int size)         | Lib(long size)         | Lib has lost: constructor (int)
      send(                 | post(                  | Lib has lost: method send(
      (String text)         | (Object text)          | Lib has lost: method send(
      (String text)         | (String t) throws Exception | Lib has lost: method send(
      List<String>          | List<Integer>          | Lib has lost: method send(
      public java.util      | java.util              | Lib has lost: method send(
      public java.util      | public static java.util | Lib has lost: method send(
      protected void        | protected final void   | Lib has lost: overridable hook()
      public String name;   | ''                     | Lib has lost: field name
      String name           | Object name            | Lib has lost: field name
      5060                  | 5061                   | Lib has lost: field static final PORT
      RED, GREEN            | RED                    | Lib$Colour has lost: field static final GREEN
      void heard();         | void heard(); void lost(); | Lib$Listener has gained: abstract lost()
      """)
  void aChangeThatCanBreakAProgramIsNamed(String before, String after, String expected)
      throws IOException {
    assertThat(breaksOf(before, after)).anyMatch(line -> line.startsWith(expected));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      private void hidden() | public void shown()
      public String name;   | public String name; public int size; public Lib() {} public class More {}
      implements Cloneable  | implements Cloneable, java.io.Serializable
      RED, GREEN            | RED, GREEN, BLUE
      void heard();         | void heard(); default void lost() {}
      void heard();         | default void heard() {}
      Listener { void heard(); } | Listener extends Ear {} public interface Ear { void heard(); }
      """)
  void anAdditionIsAllowed(String before, String after) throws IOException {
    assertThat(breaksOf(before, after)).isEmpty();
  }

  @Test
  void aReasonMayBeAddedButNotRemoved() throws IOException {
    try (URLClassLoader loader = compile(LIBRARY)) {
      assertThat(released.brokenBy(loader, Set.of("TOO_LARGE", "TOO_LATE")))
          .containsExactly("reasons has lost: TOO_SLOW");
    }
  }

  private static List<String> breaksOf(String before, String after) throws IOException {
    assertThat(LIBRARY).containsOnlyOnce(before);
    try (URLClassLoader loader = compile(LIBRARY.replace(before, after))) {
      return released.brokenBy(loader, REASONS);
    }
  }

  private static URLClassLoader compile(String source) throws IOException {
    Path classes = Files.createTempDirectory(directory, "version");
    Path file = Files.writeString(classes.resolve("Lib.java"), source);
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, "-proc:none", "-cp", classes.toString(), file.toString()))
        .isZero();
    return new URLClassLoader(new URL[] {classes.toUri().toURL()});
  }
}
