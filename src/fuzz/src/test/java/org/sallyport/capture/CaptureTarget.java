package org.sallyport.capture;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import org.sallyport.capture.file.UnreadableCaptureException;
import org.sallyport.capture.testing.Exchange;
import org.sallyport.capture.testing.Packets;
import org.sallyport.capture.testing.Recording;
import org.sallyport.core.aka.SessionKeys;
import org.sallyport.core.secagree.Transform;
import org.sallyport.fuzz.Target;

/** A capture file, and the report on it. */
public final class CaptureTarget implements Target {
  private final SessionKeys keys = new Exchange().keys();

  @Override
  public List<byte[]> seeds() {
    Exchange registered = new Exchange().using(Transform.SHA1_NULL).challenge(true).complete();

    Exchange tunnelled = new Exchange(new Recording(), 1, "2001:db8:46::2", "2001:db8:45::1");
    tunnelled.recording.through(
        packet -> Packets.gtp(packet.octets()).fragments(400, packet.payload().length));
    tunnelled
        .fromPhone(tunnelled.firstRegister())
        .diameter(tunnelled.mar(), tunnelled.maa(2001))
        .toPhone(tunnelled.challengeResponse());

    Exchange call = new Exchange();
    byte[] invite =
        call.message("INVITE tel:+15550002 SIP/2.0", "INVITE", "").getBytes(StandardCharsets.UTF_8);
    call.recording.add(Packets.tcp(call.phone, call.pcscf, 1, 0, 0, invite));
    call.diameter(
        Packets.diameter(
            16_777_236,
            265,
            true,
            "rx",
            Packets.avp(8, call.phone.getAddress().getAddress()),
            Packets.avp(517, Packets.avp(520, 0))),
        Packets.diameter(16_777_236, 265, false, "rx", Packets.result(5063)));
    call.toPhone(call.message("SIP/2.0 403 Forbidden", "INVITE", ""));

    return List.of(
        registered.recording.pcap(113),
        tunnelled.recording.pcapng(1),
        call.recording.pause(9000).pcap());
  }

  @Override
  public boolean check(byte[] input) throws IOException {
    CaptureReport report;
    try {
      report = CaptureAnalysis.read(new ByteArrayInputStream(input), Optional.empty(), Sims.NONE);
    } catch (UnreadableCaptureException refused) {
      return false;
    }
    for (PhoneReport phone : report.phones()) {
      assertThat(phone.toString())
          .doesNotContain(keys.ck().hex(), keys.ik().hex())
          .doesNotContainPattern("\\p{Cc}");
      assertThat(phone.verdict().good()).isEqualTo(phone.verdict().code().equals("registered"));
    }
    return report.damage() == null;
  }
}
