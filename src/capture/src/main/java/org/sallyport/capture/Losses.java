package org.sallyport.capture;

import java.net.InetSocketAddress;
import java.util.Optional;
import org.sallyport.capture.packet.Gaps;
import org.sallyport.capture.packet.Loss;
import org.sallyport.core.reason.Refusal;

/** Finds the phone of a lost or bounced packet, if it was signalling. */
record Losses(PhoneTable phones, Gaps gaps) {
  void lost(Loss loss) {
    String caveat =
        gaps.hasLaterFragments() || loss.what().equals(Loss.SEGMENT_MISSING)
            ? " The capture cannot tell whether the network or the capturing lost it."
            : " The capture has no later fragment at all, so it cannot tell whether its own filter on ports left them out.";
    report(loss, CaptureReason.FRAGMENTS_LOST, " is incomplete: ", caveat);
  }

  void bounced(Loss loss) {
    if (loss.ofSize()) {
      report(loss, CaptureReason.FRAGMENTS_LOST, " was not delivered: ", "");
    } else {
      report(loss, CaptureReason.ICMP_ERROR, " was not delivered: ", "");
    }
  }

  private void report(Loss loss, CaptureReason reason, String verb, String caveat) {
    Optional<CapturedPhone> sender = phoneAt(loss.source(), loss.destination());
    String cure =
        loss.ofSize()
            ? ". Let IP fragments pass both ways, and give the phones an MTU that leaves room for GTP-U, such as 1400."
            : ". Check that its receiver listens on that port or has the SAs, and that no firewall rejects it.";
    String text =
        (loss.source().getPort() == 0 ? "A packet " : "A SIP packet ")
            + (sender.isPresent() ? "from" : "to")
            + " the phone"
            + verb
            + loss.what()
            + cure
            + caveat;
    sender
        .or(() -> phoneAt(loss.destination(), loss.source()))
        .ifPresent(phone -> phone.registration.fault(loss.stamp(), new Refusal(reason, text)));
  }

  /** The phone's media and its other traffic are none of our business. */
  private Optional<CapturedPhone> phoneAt(InetSocketAddress end, InetSocketAddress other) {
    if (!phones.isCore(other.getAddress())) {
      return Optional.empty();
    }
    return end.getPort() == 0
        ? phones.at(end.getAddress())
        : phones.find(new PhoneKey.Endpoint(end));
  }
}
