package org.sallyport.capture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sallyport.capture.Reports.after;
import static org.sallyport.capture.Reports.assertVerdict;
import static org.sallyport.capture.Reports.lines;
import static org.sallyport.capture.Reports.only;
import static org.sallyport.capture.testing.Packets.ACK;
import static org.sallyport.capture.testing.Packets.tcp;

import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sallyport.capture.testing.Exchange;
import org.sallyport.capture.testing.Packets;
import org.sallyport.capture.testing.Recording;
import org.sallyport.core.history.Event;
import org.sallyport.core.history.Packet;
import org.sallyport.core.history.Pcapng;
import org.sallyport.core.net.Addresses;

/** However the messages were carried and captured, the ladder is the same. */
class PacketLayersTest {
  private static final List<String> LADDER =
      List.of("REGISTER", "401 (REGISTER)", "temporary", "REGISTER", "200 (REGISTER)", "current");

  private final Exchange ims = new Exchange();
  private int identification;

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 12, 101, 108, 113, 276})
  void everyLinkTypeWithBothVersionsOfIp(int linkType) {
    Exchange v6 = new Exchange(new Recording(), 1, "2001:db8:46::2", "2001:db8:45::1");
    for (Exchange one : List.of(ims, v6)) {
      one.recording.through(packet -> packet.fragments(200, ++identification));
      assertThat(lines(only(Reports.of(one.challenge(true).complete().recording.pcap(linkType)))))
          .isEqualTo(LADDER);
    }
  }

  @Test
  void anUnknownLinkTypeIsNamed() {
    assertThat(Reports.of(ims.challenge(true).recording.pcap(127)).notes())
        .anyMatch(note -> note.contains("link type 127"));
  }

  @Test
  void fragmentsInFragmentedGtpAndAgainOnABridgeInAnyOrder() {
    Random random = new Random(20);
    ims.recording.through(
        packet -> {
          List<byte[]> seen = new ArrayList<>();
          for (byte[] fragment : packet.fragments(256, ++identification)) {
            seen.addAll(Packets.gtp(fragment).fragments(160, ++identification));
            seen.addAll(List.of(fragment, fragment));
          }
          Collections.shuffle(seen, random);
          return seen;
        });
    PhoneReport phone = after(ims.challenge(true).complete());

    assertThat(lines(phone)).isEqualTo(LADDER);
    assertThat(phone.findings()).isEmpty();
  }

  @Test
  void vxlan() {
    byte[] headers =
        Packets.join(Packets.ints(0x08000000, 0x100), new byte[12], Packets.shorts(0x0800));
    ims.recording.through(
        packet ->
            List.of(
                Packets.udp(
                        Packets.at("10.1.0.1", 50_000),
                        Packets.at("10.1.0.2", 4789),
                        Packets.join(headers, packet.octets()))
                    .octets()));
    assertThat(lines(after(ims.challenge(true).complete()))).isEqualTo(LADDER);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2})
  void aLostFragmentOfTheAnswerIsTheCause(int lost) {
    ims.challenge(true)
        .recording
        .through(packet -> without(lost, packet.fragments(296, ++identification)));
    assertVerdict(
        after(ims.protectedFromPhone(ims.answer())).verdict(),
        "fragments-lost",
        "from the phone",
        "MTU");
  }

  @Test
  void aLostFragmentOfTheTunnelIsThePhones() {
    ims.recording.through(packet -> without(1, Packets.gtp(packet.octets()).fragments(400, 1)));
    PhoneReport phone = after(ims.fromPhone(ims.firstRegister()));

    assertThat(phone.who()).isEqualTo(ims.impi());
    assertVerdict(phone.verdict(), "fragments-lost", "in GTP-U");
  }

  @Test
  void a401ThatIsWholeAtThePcscfAndNotInTheTunnelIsLost() {
    ims.fromPhone(ims.firstRegister())
        .recording
        .through(
            packet ->
                List.of(packet.octets(), Packets.gtp(packet.fragments(400, 1).get(0)).octets()));
    assertVerdict(
        after(ims.toPhone(ims.challengeResponse())).verdict(), "fragments-lost", "to the phone");
  }

  @Test
  void aFragmentThatOnlyTheFilterDroppedIsNoFault() {
    ims.recording.add(
        Packets.udp(ims.phone, ims.pcscf, ims.firstRegister()).fragments(400, 1).get(0));
    ims.toPhone(ims.challengeResponse()).inCore(ims.answer()).inCore(ims.ok());
    CaptureReport report = Reports.of(ims.recording.pause(10_000).pcap());

    assertThat(lines(only(report))).isEqualTo(LADDER);
    assertThat(report.notes()).singleElement().asString().contains("only their first fragment: 1");
  }

  @Test
  void icmpTooBigNamesTheMtu() {
    Packets.Ip answer =
        ims.challenge(true)
            .esp(Exchange.PCSCF_END.spiS(), Packets.udp(ims.portUc(), ims.portPs(), ims.answer()));
    ims.recording.add(answer).add(Packets.icmp(Addresses.parse("10.46.0.1"), 0x0304, 1300, answer));
    assertVerdict(after(ims).verdict(), "fragments-lost", "MTU of 1300");
  }

  @Test
  void tcpInEspIsReadHoweverItIsCutRepeatedAndReordered() {
    for (int seed = 0; seed < 60; seed++) {
      Random random = new Random(seed);
      Exchange one = new Exchange().challenge(true);
      byte[] stream = ("\r\n\r\n" + one.answer()).getBytes(StandardCharsets.UTF_8);
      int start = seed % 2 == 0 ? -200 : Integer.MAX_VALUE - 200;
      List<Packets.Ip> segments = new ArrayList<>();
      for (int at = 0; at < stream.length; ) {
        int end = Math.min(stream.length, at + 1 + random.nextInt(seed % 3 == 0 ? 9 : 200));
        int overlap = Math.min(at, random.nextInt(3));
        segments.add(
            tcp(
                one.portUc(),
                one.portPs(),
                start + at - overlap,
                0,
                0,
                Arrays.copyOfRange(stream, at - overlap, end)));
        at = end;
      }
      segments.addAll(List.copyOf(segments.subList(0, 2)));
      Collections.shuffle(segments, random);
      segments.add(0, tcp(one.portUc(), one.portPs(), start - 1, 0, Packets.SYN, new byte[0]));
      segments.forEach(segment -> one.recording.add(one.esp(Exchange.PCSCF_END.spiS(), segment)));

      assertThat(lines(after(one.protectedToPhone(one.ok())))).as("seed " + seed).isEqualTo(LADDER);
    }
  }

  @Test
  void diameterIsFoundInMidStreamAndAfterAGapThatWasAcknowledged() {
    InetSocketAddress scscf = Packets.at("10.9.0.3", 40_000);
    InetSocketAddress hss = Packets.at("10.9.0.4", 3870);
    ims.fromPhone(ims.firstRegister());
    byte[] mar = ims.mar();
    byte[] two = Packets.join(Packets.diameter(0, 280, false, "watchdog"), ims.maa(2001));
    ims.recording.add(tcp(scscf, hss, 0, 0, 0, new byte[30])).add(tcp(scscf, hss, 100, 0, 0, mar));
    ims.recording.add(tcp(hss, scscf, 0, 100 + mar.length, ACK, Arrays.copyOf(two, 45)));
    ims.recording.add(
        tcp(hss, scscf, 45, 100 + mar.length, ACK, Arrays.copyOfRange(two, 45, two.length)));
    CaptureReport report =
        Reports.of(ims.toPhone(ims.challengeResponse()).complete().recording.pcap());

    assertThat(lines(only(report))).startsWith("REGISTER", "MAR", "MAA").endsWith("current");
    assertThat(report.notes()).singleElement().asString().contains("Gaps in TCP");
  }

  @Test
  void aLargeSegmentThatNeverArrivesIsLost() {
    byte[] answer = ims.challenge(true).answer().getBytes(StandardCharsets.UTF_8);
    Stream.of(
            tcp(ims.portUc(), ims.portPs(), 0, 0, Packets.SYN, new byte[0]),
            tcp(
                ims.portUc(),
                ims.portPs(),
                501,
                0,
                0,
                Arrays.copyOfRange(answer, 500, answer.length)))
        .forEach(segment -> ims.recording.add(ims.esp(Exchange.PCSCF_END.spiS(), segment)));
    assertVerdict(after(ims).verdict(), "fragments-lost", "TCP segment");
  }

  @Test
  void aShortSnapshotIsNotAFailedCheck() {
    ims.challenge(true).recording.through(packet -> List.of(Arrays.copyOf(packet.octets(), 200)));
    CaptureReport report = Reports.of(ims.complete().recording.pause(10_000).pcap());

    assertVerdict(only(report).verdict(), "cannot-tell", "-s 0");
    assertThat(report.notes()).singleElement().asString().contains("only in part: 2");
  }

  @ParameterizedTest
  @ValueSource(ints = {200, 400})
  void aShortSnapshotOfSipIsNotSilence(int length) {
    ims.recording.through(packet -> List.of(Arrays.copyOf(packet.octets(), length)));
    assertVerdict(after(ims.challenge(false).complete()).verdict(), "cannot-tell", "-s 0");
  }

  @Test
  void aShortSnapshotOfDiameterIsNotASilentHss() {
    InetSocketAddress hss = Packets.at("10.9.0.4", 3868);
    ims.fromPhone(ims.firstRegister()).recording.add(tcp(Exchange.ICSCF, hss, 0, 0, 0, ims.mar()));
    ims.recording.add(
        Arrays.copyOf(tcp(hss, Exchange.ICSCF, 0, 0, 0, ims.maa(2001)).octets(), 100));
    assertVerdict(after(ims).verdict(), "cannot-tell", "-s 0");
  }

  @Test
  void ourOwnTraceIsRead() {
    Packet packet =
        new Packet(
            "sip",
            false,
            ims.phone,
            ims.pcscf,
            ims.firstRegister().getBytes(StandardCharsets.UTF_8));
    byte[] trace =
        Pcapng.of(
            List.of(
                new Event(Recording.START, Event.Kind.FROM_PHONE, "", "", Optional.of(packet))));
    assertThat(only(Reports.of(trace)).events().get(0).detail()).startsWith("10.46.0.2:5060 UDP");
  }

  private static List<byte[]> without(int index, List<byte[]> fragments) {
    fragments.remove(index);
    return fragments;
  }
}
