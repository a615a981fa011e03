package org.sallyport.ear.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** This build against each release's signatures. If it fails, mend the product and never a list. */
class OfferedClassesTest {
  private static final Path RELEASES =
      Path.of(System.getProperty("project.root"), "ear/src/test/releases");
  private static final String LIST = "signatures.txt";

  static List<Path> releases() throws IOException {
    try (Stream<Path> all = Files.list(RELEASES)) {
      return all.filter(Files::isDirectory).sorted().toList();
    }
  }

  @ParameterizedTest
  @MethodSource("releases")
  void allThatAReleaseOfferedIsStillThere(Path release) throws IOException {
    SignatureList released = SignatureList.parse(Files.readString(release.resolve(LIST)));
    assertThat(released.sections())
        .containsKeys("org.sallyport.phone.Phone", SignatureList.REASONS);
    assertThat(released.brokenBy(getClass().getClassLoader(), OfferedClasses.reasons())).isEmpty();
  }

  @Test
  void theTypesThatSignaturesExposeAreOfferedAndTheServersAreNot() {
    assertThat(OfferedClasses.classes())
        .extracting(Class::getName)
        .contains("org.sallyport.core.identity.Imsi", "org.sallyport.ipsec.Ipsec")
        .noneMatch(name -> name.matches("org\\.sallyport\\.(sipapp|hss|cx|diameter)\\..*"));
  }

  /** docs/compatibility.md tells when. */
  @Test
  @EnabledIfSystemProperty(named = "release", matches = ".+")
  void writeTheListOfANewRelease() throws IOException {
    Path release = Files.createDirectories(RELEASES.resolve(System.getProperty("release")));
    String text = SignatureList.of(OfferedClasses.classes(), OfferedClasses.reasons()).text();
    Files.writeString(release.resolve(LIST), text, StandardOpenOption.CREATE_NEW);
    allThatAReleaseOfferedIsStillThere(release);
  }
}
