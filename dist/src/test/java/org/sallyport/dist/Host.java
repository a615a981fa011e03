package org.sallyport.dist;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;

/** The machine that src/test/lab/bin/java makes, with the archive unpacked on it. */
final class Host {
  static final String ADDRESS = "192.0.2.1";
  static final String IMSI = "001010000000001";
  static final Path FILES = Path.of(System.getenv("HOST_FILES"));
  static final Path INSTALLATION = FILES.resolve("opt é/sally port");
  static final String LAUNCHER = INSTALLATION.resolve("sallyport").toString();
  static final String SIMS = FILES.resolve("sims.csv").toString();

  private static boolean installed;

  private Host() {}

  static synchronized void install() {
    if (installed) {
      return;
    }
    try {
      for (Path directory : List.of(INSTALLATION.getParent(), INSTALLATION)) {
        Files.createDirectory(directory);
        Files.setPosixFilePermissions(directory, PosixFilePermissions.fromString("rwxr-xr-x"));
      }
      String target = INSTALLATION.toString();
      Child.start(
              "tar", "-xzf", System.getProperty("archive"), "--strip-components=1", "-C", target)
          .ok();
      Child.start("chmod", "-R", "a-w", target).ok();
      Files.writeString(
          Path.of(SIMS),
          "imsi,ki,opc,msisdn\n"
              + IMSI
              + ",465b5ce8b199b49faa5f0a2ee238a6bc,cd63cb71954a9f4e48a5994e37a02baf,15550001\n");
      Files.setPosixFilePermissions(Path.of(SIMS), PosixFilePermissions.fromString("rw-r--r--"));
      installed = true;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The archive's phone, at the other end of the link, once it has registered over ESP. */
  static Child registeredPhone(String pcscf) throws IOException {
    Child phone =
        Child.start(
            "nsenter",
            "--net=" + FILES.resolve("phone.net"),
            LAUNCHER,
            "phone",
            "--pcscf=" + pcscf,
            "--imsi=" + IMSI,
            "--subscribers=" + SIMS);
    phone.awaitOutput("Answering calls");
    return phone;
  }

  /** Of the server whose files are somewhere under the directory. */
  static void assertNoInternalError(Path directory) throws IOException {
    assertThat(
            Child.start(
                    "find",
                    directory.toString(),
                    "-name",
                    "security.log",
                    "-print",
                    "-exec",
                    "cat",
                    "{}",
                    ";")
                .ok())
        .contains("security.log")
        .doesNotContain("code=\"internal-error\"");
  }

  /** The listing of {@code sas} shows the phone's set, and packets that went through it. */
  static void assertEspWasUsed(String sas) {
    assertThat(sas).containsPattern(IMSI + "@.* 192\\.0\\.2\\.10 .* [1-9]\\d* +0 +0\\n");
  }
}
