package org.sallyport.capture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sallyport.capture.Reports.only;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sallyport.capture.testing.Exchange;
import org.sallyport.capture.testing.Packets;

/** Each table, filled beyond its limit. */
class CaptureLimitsTest {
  private final Exchange ims = new Exchange();

  @ParameterizedTest
  @ValueSource(
      strings = {
        "001010000000001",
        "+1 555 0001",
        "tel:+15550001",
        "10.46.0.2",
        "001010000000001@" + Exchange.DOMAIN
      })
  void thePhoneThatIsAskedForOutlastsTheOthers(String who) throws IOException {
    ims.challenge(true).complete();
    for (int i = 2; i < 60; i++) {
      new Exchange(ims.recording, i, "10.47.0." + i, "10.45.0.1").challenge(false);
    }
    CaptureReport all = read(Optional.empty());
    assertThat(all.phones())
        .hasSizeBetween(5, 30)
        .noneMatch(phone -> phone.who().equals(ims.impi()));
    assertThat(all.notes()).singleElement().asString().contains("forgot the quietest phone");

    assertThat(only(read(Optional.of(Who.of(who, name -> List.of())))).verdict().code())
        .isEqualTo("registered");
  }

  @Test
  void aPhoneKeepsItsLatestEventsAndItsEarlyFindings() {
    ims.fromPhone(ims.firstRegister()).toPhone(ims.response(403));
    for (int i = 0; i < 120; i++) {
      ims.callId = "attempt-" + i;
      ims.challenge(true).complete().recording.pause(300);
    }
    PhoneReport phone = Reports.after(ims);

    assertThat(phone.events()).hasSize(200);
    assertThat(phone.verdict().code()).isEqualTo("registered");
    assertThat(phone.saSets()).hasSize(1);
    assertThat(Reports.findings(phone)).containsExactly("register-refused");
  }

  @Test
  void incompletePacketsAndStreamsAreGivenUpWithANote() {
    InetSocketAddress server = Packets.at("203.0.113.9", 3868);
    Packets.Ip large = Packets.udp(Packets.at("203.0.113.8", 9), server, new byte[65_000]);
    for (int i = 0; i < 300; i++) {
      ims.recording.add(large.fragments(64_000, i).get(0));
    }
    assertThat(Reports.of(ims.recording.pcap()).notes())
        .anyMatch(note -> note.contains("given up"));

    Exchange other = new Exchange();
    byte[] header = Packets.ints(1 << 24 | 1 << 20, 303, 16_777_216, 1, 1);
    for (int port = 1; port <= 40; port++) {
      other.recording.add(Packets.tcp(Packets.at("203.0.113.8", port), server, 0, 0, 0, header));
    }
    CaptureReport report = Reports.of(other.challenge(true).complete().recording.pcap());
    assertThat(report.notes()).singleElement().asString().endsWith("at once: 9.");
    assertThat(only(report).verdict().code()).isEqualTo("registered");
  }

  private CaptureReport read(Optional<Who> who) throws IOException {
    return CaptureAnalysis.read(
        new ByteArrayInputStream(ims.recording.pcap()), who, Sims.NONE, 150_000);
  }
}
