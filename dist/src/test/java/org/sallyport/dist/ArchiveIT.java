package org.sallyport.dist;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the archive holds, and what its launcher says when it cannot go on. */
class ArchiveIT {
  @BeforeAll
  static void install() {
    Host.install();
  }

  @Test
  void everyFileIsRootsAndOnlyRootMayChangeIt() throws IOException {
    assertThat(
            Child.start("tar", "-tvzf", System.getProperty("archive"), "--numeric-owner")
                .ok()
                .lines())
        .isNotEmpty()
        .allMatch(line -> line.matches("(-rw-r--r--|[-d]rwxr-xr-x) 0/0 .* sallyport-[^/]+/.*"));
  }

  @Test
  void wildFlyHasNoUserAndNoTraceOfARun() throws IOException {
    Path standalone = Host.INSTALLATION.resolve("wildfly/standalone");
    assertThat(names(standalone)).containsExactlyInAnyOrder("configuration", "deployments");
    assertThat(Files.readAllLines(standalone.resolve("configuration/mgmt-users.properties")))
        .allMatch(line -> line.isBlank() || line.startsWith("#"));
  }

  @Test
  void theContainerfileCopiesOnlyWhatIsThere() throws IOException {
    assertThat(matches("container/Containerfile", "(?m)^COPY (.*) \\S+$"))
        .flatMap(sources -> List.of(sources.split(" ")))
        .contains("wildfly")
        .allSatisfy(source -> assertThat(Host.INSTALLATION.resolve(source)).exists());
    assertThat(Host.INSTALLATION.resolve("container/entrypoint")).isExecutable();
  }

  @Test
  void theContainersSettingsAreValidWithThoseThatAreCommentedOut() throws IOException {
    String text = Files.readString(Host.INSTALLATION.resolve("container/sallyport.conf"));
    Path all =
        Files.writeString(
            Host.FILES.resolve("container.conf"), text.replaceAll("(?m)^#(?=\\w)", ""));

    // Only the address is missing here, which doctor finds after it has accepted the settings.
    assertThat(
            Child.start(
                    "sh",
                    "-c",
                    "! \"$@\"",
                    "-",
                    Host.LAUNCHER,
                    "doctor",
                    "--config=" + all,
                    "--set=core-address=172.22.0.21")
                .ok())
        .containsPattern("FAIL +Ports .*172\\.22\\.0\\.21");
  }

  @Test
  void theLinksOfTheReadmeLeadToFiles() throws IOException {
    assertThat(matches("README.md", "\\]\\(([^):#]+)[)#]"))
        .contains("LICENSE")
        .allSatisfy(link -> assertThat(Host.INSTALLATION.resolve(link)).exists());
  }

  @Test
  void everyLibraryIsListedWithItsLicence() throws IOException {
    List<PathMatcher> listed =
        matches("THIRD-PARTY.md", "`([\\w.*-]+)`").stream()
            .map(name -> FileSystems.getDefault().getPathMatcher("glob:" + name + "{,-[0-9]*}.jar"))
            .toList();
    List<String> files = new ArrayList<>(names(Host.INSTALLATION.resolve("cli/lib")));
    try (InputStream ear = Files.newInputStream(Host.INSTALLATION.resolve("sallyport.ear"))) {
      addEntries(ear, files);
    }

    assertThat(files.stream().map(file -> Path.of(file).getFileName()))
        .filteredOn(file -> file.toString().matches("(?!sallyport-).*\\.jar"))
        .isNotEmpty()
        .filteredOn(jar -> listed.stream().noneMatch(row -> row.matches(jar)))
        .as("jars without a row in THIRD-PARTY.md")
        .isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"test", "package"})
  void aCommandThatNeedsTheSourcesSaysSo(String command) throws IOException {
    assertThat(Child.start(Host.LAUNCHER, command).refusal()).contains("needs a checkout");
  }

  @Test
  void theLauncherMayBeLinkedToButNotCopied() throws IOException {
    Path link = Files.createSymbolicLink(Host.FILES.resolve("linked"), Path.of(Host.LAUNCHER));
    assertThat(Child.start(link.toString(), "--help").ok()).contains("subscribers");

    Path copy = Files.copy(Path.of(Host.LAUNCHER), Host.FILES.resolve("copied"));
    assertThat(Child.start(copy.toString(), "--help").refusal()).contains("instead of copying");
  }

  @ParameterizedTest
  @ValueSource(strings = {"1.8.0_452", "11.0.27"})
  void anOldJavaIsNamed(String version) throws IOException {
    Path home = Host.FILES.resolve("jre " + version);
    Files.copy(Path.of("/bin/true"), Files.createDirectories(home.resolve("bin")).resolve("java"));
    Files.writeString(home.resolve("release"), "JAVA_VERSION=\"" + version + "\"\n");

    assertThat(Child.start("env", "JAVA_HOME=" + home, Host.LAUNCHER, "status").refusal())
        .containsPattern("is Java (8|11)\\. Install Java 17");
  }

  private static void addEntries(InputStream archive, List<String> names) throws IOException {
    ZipInputStream zip = new ZipInputStream(archive);
    for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
      names.add(entry.getName());
      if (entry.getName().matches(".*\\.[wr]ar")) {
        addEntries(zip, names);
      }
    }
  }

  private static List<String> names(Path directory) throws IOException {
    try (Stream<Path> files = Files.list(directory)) {
      return files.map(file -> file.getFileName().toString()).toList();
    }
  }

  private static List<String> matches(String file, String regex) throws IOException {
    return Pattern.compile(regex)
        .matcher(Files.readString(Host.INSTALLATION.resolve(file)))
        .results()
        .map(match -> match.group(1))
        .toList();
  }
}
