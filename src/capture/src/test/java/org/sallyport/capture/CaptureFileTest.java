package org.sallyport.capture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.sallyport.capture.Reports.only;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sallyport.capture.testing.Exchange;
import org.sallyport.capture.testing.Packets;
import org.sallyport.capture.testing.Recording;

/** The formats, also as Wireshark's tools write them, and files that are cut or damaged. */
class CaptureFileTest {
  private final Recording recording = new Exchange().challenge(true).complete().recording;
  private final PhoneReport expected = only(Reports.of(recording.pcap()));

  @TempDir Path directory;

  @ParameterizedTest
  @ValueSource(strings = {"pcap", "nsecpcap", "pcapng"})
  void whatEditcapWritesGivesTheSameReport(String format) throws Exception {
    Path ours = Files.write(directory.resolve("ours"), recording.pcap(1));
    Path theirs = directory.resolve("theirs");
    assertThat(
            new ProcessBuilder("editcap", "-F", format, ours.toString(), theirs.toString())
                .start()
                .waitFor())
        .isZero();
    assertThat(only(Reports.of(Files.readAllBytes(theirs)))).isEqualTo(expected);
  }

  @Test
  void interfacesOfSeveralLinkTypesAndSeveralSections() {
    byte[] file = recording.pcapng(1, 276, 101);
    assertThat(only(Reports.of(file))).isEqualTo(expected);

    Recording second =
        new Exchange(new Recording(), 2, "10.46.0.3", "10.45.0.1")
            .challenge(true)
            .complete()
            .recording;
    assertThat(Reports.of(Packets.join(file, second.pcapng(113))).phones())
        .extracting(phone -> phone.verdict().code())
        .containsExactly("registered", "registered");
  }

  @Test
  void gzipIsUnpackedAlsoIfItIsCut() throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(recording.pcapng(1));
    }
    assertThat(only(Reports.of(packed.toByteArray()))).isEqualTo(expected);

    CaptureReport cut = Reports.of(Arrays.copyOf(packed.toByteArray(), packed.size() - 100));
    assertThat(cut.damage()).isEqualTo("is cut short");
    assertThat(cut.packets()).isEqualTo(4);
  }

  @Test
  void aFileThatIsCutAnywhereGivesThePacketsBeforeThat() {
    for (byte[] file : List.of(recording.pcap(), recording.pcapng(1))) {
      long packets = 0;
      for (int length = 61; length < file.length; length += 37) {
        CaptureReport report = Reports.of(Arrays.copyOf(file, length));
        boolean isBetweenPackets =
            report.packets() > Reports.of(Arrays.copyOf(file, length - 1)).packets();
        assertThat(report.damage()).isEqualTo(isBetweenPackets ? null : "is cut short");
        assertThat(report.packets()).isBetween(packets, packets + 1);
        packets = report.packets();
      }
      assertThat(packets).isEqualTo(4);
    }
  }

  @Test
  void damageKeepsWhatCameBeforeIt() {
    byte[] garbage = new byte[64];
    for (int filler : List.of(0, 0x7f, 0xff)) {
      Arrays.fill(garbage, (byte) filler);
      for (byte[] file : List.of(recording.pcap(), recording.pcapng(1))) {
        CaptureReport report = Reports.of(Packets.join(file, garbage));
        assertThat(report.damage()).startsWith("is damaged");
        assertThat(only(report)).isEqualTo(expected);
      }
    }
  }

  @Test
  void whatIsNoCaptureIsNamed() {
    assertThatThrownBy(() -> Reports.of(new byte[0])).hasMessageContaining("is empty");
    assertThatThrownBy(() -> Reports.of(Packets.ints(0x504b0304, 0)))
        .hasMessageContaining("zip archive");
    assertThatThrownBy(() -> Reports.of("No. Time Source".getBytes(StandardCharsets.UTF_8)))
        .hasMessageContaining("neither pcap nor pcapng");
  }
}
