package org.sallyport.sipapp.flow.peers;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.OffsetDateTime;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.sallyport.core.sms.Downlink;
import org.sallyport.core.sms.MalformedPduException;
import org.sallyport.core.sms.Pdu;
import org.sallyport.core.sms.RpMessage;
import org.sallyport.core.sms.SmsAddress;
import org.sallyport.core.sms.SmsSubmit;
import org.sallyport.core.sms.UserData;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.sipapp.lab.Child;
import org.sallyport.sipapp.lab.Deployed;
import org.sallyport.sipapp.lab.Kamailio;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.OpenCore;
import org.sallyport.sipapp.lab.Peer;

/** Other programs read our PDUs, and we read theirs. */
@Deployed
@LabTest(OpenCore.SETTINGS)
class SmsPeersIT {
  private static final SmsAddress CENTRE = new SmsAddress("+9990");
  private static final SmsAddress NUMBER = new SmsAddress("+155500021");
  private static final OffsetDateTime TIME = OffsetDateTime.parse("2030-01-07T09:30:15-03:30");

  private final Lab lab = Lab.get();

  @Test
  void wiresharkReadsEachKind() throws IOException {
    Map<RpMessage, List<String>> kinds = new LinkedHashMap<>();
    kinds.put(
        submit(UserData.split("Grüße {€}", 0).get(0)),
        List.of("SMS-SUBMIT", "TP-MR: 42", "(155500021)", "24 hours", "SMS text: Grüße {€}"));
    kinds.put(
        RpMessage.ack(true, 1, SmsSubmit.report(TIME)),
        List.of("RP-ACK (Network to MS)", "SMS-SUBMIT REPORT", "GMT - 3 hours 30 minutes"));
    kinds.put(
        deliver(SmsAddress.parse("Alarm 7"), UserData.split("Привет", 0).get(0)),
        List.of("SMS-DELIVER", "(Alarm 7)", "(9990)", "SMS text: Привет"));
    kinds.put(
        deliver(NUMBER, UserData.split("x".repeat(153) + "the very end", 77).get(1)),
        List.of("Message identifier: 77", "Message part number: 2", "the very end"));
    kinds.put(deliver(NUMBER, UserData.binary(new byte[] {1, -2})), List.of("8 bit data", "01fe"));
    kinds.put(
        RpMessage.ack(false, 1, Downlink.Deliver.REPORT),
        List.of("RP-ACK (MS to Network)", "SMS-DELIVER REPORT"));
    kinds.put(
        RpMessage.data(
            true,
            1,
            CENTRE,
            new Downlink.StatusReport(42, NUMBER, TIME, TIME, Downlink.StatusReport.EXPIRED)
                .encode()),
        List.of("SMS-STATUS REPORT", "Validity Period Expired"));
    kinds.put(
        RpMessage.error(true, 1, RpMessage.UNASSIGNED_NUMBER),
        List.of("RP-ERROR (Network to MS)", "Unassigned"));
    kinds.put(RpMessage.memoryAvailable(1), List.of("RP-SMMA"));
    StringBuilder dump = new StringBuilder();
    try (Peer peer = new Peer(lab.newAddress(), 0)) {
      kinds
          .keySet()
          .forEach(
              kind ->
                  dump.append("0000 ")
                      .append(HexFormat.ofDelimiter(" ").formatHex(carrying(peer, kind).bytes()))
                      .append('\n'));
    }
    Path capture = Lab.newFile(".pcapng");
    Child.run(
            "text2pcap",
            "-u",
            "5060,5060",
            Files.writeString(Lab.newFile(".txt"), dump).toString(),
            capture.toString())
        .ok();

    String octets =
        Child.run("tshark", "-r", capture.toString(), "-V", "-o", "gsm_sms.reassemble:false").ok();
    String read = new String(octets.getBytes(StandardCharsets.ISO_8859_1), StandardCharsets.UTF_8);

    assertThat(read).doesNotContain("Malformed", "Extraneous");
    assertThat(List.of(read.split("\nFrame ")))
        .zipSatisfy(
            List.copyOf(kinds.values()), (frame, words) -> assertThat(frame).contains(words));
  }

  @Test
  void smsopsReadsOurSubmitAndWeReadItsDeliver() throws IOException, MalformedPduException {
    InetAddress address = lab.newAddress();
    InetSocketAddress socket = new InetSocketAddress(address, 5060);
    try (Kamailio kamailio = new Kamailio("sms", address, Map.of());
        Peer peer = new Peer(lab.newAddress(), 0)) {
      kamailio.awaitServing(socket);
      Map.of(
              UserData.split("hello", 0).get(0),
              "0  hello",
              UserData.split("Привет", 0).get(0),
              "8  Привет",
              UserData.split("x".repeat(153) + "the very end", 77).get(1),
              "0 2 the very end")
          .forEach(
              (content, read) -> {
                peer.send(carrying(peer, submit(content)), socket);
                assertThat(peer.next().header("Subject")).contains("1 42 155500021 " + read);
              });

      peer.send(
          peer.request("MESSAGE", "sip:centre@example.org").plus("Subject", "from smsops"), socket);

      RpMessage data =
          RpMessage.parse(
              new Pdu(HexFormat.of().parseHex(peer.next().header("Subject").orElseThrow())));
      Downlink.Deliver deliver = (Downlink.Deliver) Downlink.parse(data.tpdu());
      assertThat(deliver.sender().digits()).isEqualTo("15550001");
      assertThat(deliver.content().text()).contains("from smsops");
    }
  }

  private static RpMessage submit(UserData content) {
    return RpMessage.data(
        false,
        1,
        CENTRE,
        new SmsSubmit(42, NUMBER, 0, true, Optional.of(Duration.ofDays(1)), content).encode());
  }

  private static RpMessage deliver(SmsAddress sender, UserData content) {
    return RpMessage.data(
        true, 1, CENTRE, new Downlink.Deliver(sender, 0, false, TIME, content).encode());
  }

  private static SipMessage carrying(Peer peer, RpMessage body) {
    return peer.request("MESSAGE", "sip:centre@example.org")
        .withBody(RpMessage.CONTENT_TYPE, body.encode().octets());
  }
}
