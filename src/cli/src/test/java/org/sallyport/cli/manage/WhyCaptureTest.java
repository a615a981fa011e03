package org.sallyport.cli.manage;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sallyport.api.Json;
import org.sallyport.api.Why;
import org.sallyport.capture.testing.Exchange;
import picocli.CommandLine;

class WhyCaptureTest {
  private final Exchange alice = new Exchange().challenge(false).complete();
  private final PrintStream standardOutput = System.out;
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();
  private final StringWriter errors = new StringWriter();

  @TempDir Path directory;
  private Path capture;

  @BeforeEach
  void record() throws IOException {
    Exchange bob = new Exchange(alice.recording, 2, "10.46.0.3", "10.45.0.1");
    bob.fromPhone(bob.firstRegister()).toPhone(bob.response(403).replace("Phrase", "No\033[2J"));
    capture = Files.write(directory.resolve("ims.pcap"), alice.recording.pcap());
    System.setOut(new PrintStream(out, true, StandardCharsets.UTF_8));
  }

  @AfterEach
  void restore() {
    System.setOut(standardOutput);
  }

  @Test
  void eachPhoneHasItsLadderAndARowInTheSummary() {
    assertThat(why("--capture", capture)).isZero();
    assertThat(printed())
        .contains(
            "Phone " + alice.impi() + " at 10.46.0.2",
            "|== ESP ===",
            "Verdict (register-refused)",
            "403 No?[2J")
        .containsPattern(alice.impi() + " +cannot-tell\n")
        .contains("Packets read: 6. Phones: 2.", "Note: ESP packets that could not be read: 2.");
  }

  @Test
  void aSubscriberFileGivesTheKeysAndTheNumber() throws IOException {
    Path sims =
        Files.writeString(
            directory.resolve("sims.csv"),
            "imsi,ki,opc,msisdn\n"
                + String.join(",", alice.imsi, Exchange.KI, Exchange.OPC, "4917100001"));

    assertThat(why("--capture", capture, "--subscribers", sims, "+49 171 00001")).isZero();
    assertThat(printed())
        .contains("|== REGISTER ===", "Verdict (registered)", "Phones: 1.")
        .doesNotContain(
            Exchange.KI, Exchange.OPC, alice.keys().ck().hex(), alice.keys().ik().hex());
  }

  @Test
  void eachPhonesJsonIsThatOfWhy() throws IOException {
    why("--json", "--capture", capture);
    JsonNode report = Json.read(printed(), JsonNode.class);
    Why second = Json.read(report.get("phones").get(1).toString(), Why.class);

    assertThat(report.get("packets").asInt()).isEqualTo(6);
    assertThat(second.verdict().code()).isEqualTo("register-refused");
    assertThat(second.events())
        .extracting(Why.Event::kind)
        .containsExactly("from-phone", "to-phone", "refusal");
  }

  @Test
  void anUnknownPhoneGivesANoteAndStillJson() throws IOException {
    why("--json", "--capture", capture, "001019999999999");
    JsonNode report = Json.read(printed(), JsonNode.class);

    assertThat(report.get("phones")).isEmpty();
    assertThat(report.get("notes").get(0).asText()).startsWith("None of the capture's phones");
  }

  @Test
  void aCutFileGivesItsPhonesAndThenFails() throws IOException {
    byte[] whole = Files.readAllBytes(capture);
    Files.write(capture, Arrays.copyOf(whole, whole.length - 9));

    assertThat(why("--capture", capture)).isEqualTo(1);
    assertThat(printed()).contains("Phones: 2.");
    assertThat(errors.toString()).contains("ims.pcap is cut short after packet 5.");
  }

  @Test
  void misuseIsNamed() {
    assertThat(List.of(why(), why("--subscribers", capture, "1"), why("--capture", directory)))
        .containsExactly(2, 2, 1);
    assertThat(errors.toString())
        .contains(
            "Missing required parameter: 'WHO'", "--subscribers needs --capture", "is a directory");
  }

  @Test
  void theProgressBarAppearsAfterASecondAndIsErased() throws IOException {
    AtomicLong nanos = new AtomicLong();
    try (InputStream in =
        new ProgressBar(
            new ByteArrayInputStream(new byte[3_000_000]),
            3_000_000,
            System.out,
            true,
            nanos::get)) {
      in.readNBytes(new byte[1_000_000], 0, 1_000_000);
      nanos.set(1_000_000_000);
      in.readNBytes(new byte[500_000], 0, 500_000);
    }
    assertThat(printed())
        .isEqualTo("\r\033[KReading: [###############...............] 50% of 3 MB\r\033[K");
  }

  private int why(Object... arguments) {
    return new CommandLine(new WhyCommand())
        .setErr(new PrintWriter(errors, true))
        .execute(Stream.of(arguments).map(Object::toString).toArray(String[]::new));
  }

  private String printed() {
    return out.toString(StandardCharsets.UTF_8);
  }
}
