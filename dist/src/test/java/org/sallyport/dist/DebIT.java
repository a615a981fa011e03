package org.sallyport.dist;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the Debian package holds. tools/trials/package installs it, which takes too long for CI. */
class DebIT {
  private static final long LARGEST = 200_000_000;
  private static final String VERSION = System.getProperty("version");
  private static final Path ARCHIVE = Path.of(System.getProperty("archive"));
  private static final Path ROOT = Host.FILES.resolve("unpacked package");
  private static final Path LAUNCHER = ROOT.resolve("usr/bin/sallyport");
  private static final String CONFIG = "/etc/sallyport/sallyport.conf";

  private static Path deb;

  @BeforeAll
  static void build() throws IOException {
    String tool = Path.of("../tools/make-deb").toAbsolutePath().toString();
    deb = Path.of(Child.start(tool, ARCHIVE.toString(), Host.FILES.toString()).ok().strip());
    Child.start("dpkg-deb", "--raw-extract", deb.toString(), ROOT.toString()).ok();
  }

  @Test
  void thePackageAndTheArchiveAreUnder200Megabytes() throws IOException {
    assertThat(Files.size(deb)).isLessThan(LARGEST);
    assertThat(Files.size(ARCHIVE)).isLessThan(LARGEST);
  }

  @Test
  void theCommandAndThePackageHaveTheProjectsVersion() throws IOException {
    assertThat(Child.start(LAUNCHER.toString(), "--version").ok())
        .isEqualTo("Sallyport " + VERSION + "\n");
    assertThat(Child.start("dpkg-deb", "--field", deb.toString(), "Version").ok().strip())
        .isEqualTo(VERSION.replace('-', '~'));
  }

  @Test
  void theServiceRunsThePackagesCommandOnItsFileOfSettings() throws IOException {
    assertThat(Files.readString(ROOT.resolve("lib/systemd/system/sallyport.service")))
        .contains(
            "ExecStart=/usr/share/sallyport/sallyport run --config "
                + CONFIG
                + " --data /var/lib/sallyport ")
        .doesNotContain("/opt");
    assertThat(ROOT.resolve("DEBIAN/conffiles")).hasContent(CONFIG);
    assertThat(Files.readString(Path.of(ROOT + CONFIG))).contains("\n#listen = 127.0.0.1\n");
    assertThat(ROOT.resolve("usr/lib/sysusers.d/sallyport.conf")).isNotEmptyFile();
    assertThat(ROOT.resolve("usr/lib/sysctl.d/60-sallyport.conf")).isNotEmptyFile();
    assertThat(ROOT.resolve("var")).as("what dpkg would own, and remove").doesNotExist();
    for (String script : List.of("postinst", "prerm", "postrm")) {
      Child.start("sh", "-n", ROOT.resolve("DEBIAN").resolve(script).toString()).ok();
    }
  }

  @Test
  void manShowsEveryCommandAndSettingWithoutAWarning() throws IOException {
    String file = ROOT.resolve("usr/share/man/man1/sallyport.1.gz").toString();
    String page =
        Child.start("env", "LC_ALL=C", "MANWIDTH=200", "man", "--warnings", "-l", file).ok();

    assertThat(page)
        .startsWith("SALLYPORT(1)")
        .doesNotContain("warning:")
        .contains("--config FILE", "Sallyport " + VERSION);
    assertThat(
            firstGroups(
                "(?m)^  (\\w+)  ",
                Child.start(LAUNCHER.toString(), "--help").ok().split("In a checkout")[0]))
        .contains("run")
        .allSatisfy(command -> assertThat(page).contains("\n   sallyport " + command + "\n"));
    assertThat(page).contains("\n   sallyport subscribers import\n");
    assertThat(
            firstGroups(
                "(?m)^\\| `([\\w-]+)` \\|",
                Files.readString(ROOT.resolve("usr/share/doc/sallyport/manual/settings.md"))))
        .contains("listen")
        .allSatisfy(setting -> assertThat(page).containsPattern("\n {7}" + setting + "\\s"));
  }

  @ParameterizedTest
  @CsvSource({
    "subs, subscribers",
    "subscribers imp, import",
    "run --con, --config",
    "run --set confid, confidentiality="
  })
  void bashCompletes(String typed, String completed) throws IOException {
    String script =
        """
        . "$0"
        COMP_LINE="sallyport $1" COMP_WORDS=(sallyport $1)
        COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
        # Outside a terminal there is no completion whose options could be set.
        compopt() { :; }
        $(complete -p sallyport | sed 's/.* -F \\([^ ]*\\) .*/\\1/')
        echo "${COMPREPLY[@]}"
        """;
    String file = ROOT.resolve("usr/share/bash-completion/completions/sallyport").toString();

    assertThat(Child.start("bash", "-c", script, file, typed).ok().strip()).isEqualTo(completed);
  }

  private static List<String> firstGroups(String regex, String text) {
    return Pattern.compile(regex).matcher(text).results().map(match -> match.group(1)).toList();
  }
}
