package org.sallyport.phone.load;

import java.net.InetAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.aka.Sqn;
import org.sallyport.core.identity.Imsi;

/** The state of one phone of a {@link Crowd}. On the loop only. */
final class PhoneState {
  /**
   * What a 200 to REGISTER leaves.
   *
   * @param secAgree the header lines that each protected request repeats
   */
  record Binding(
      PhoneChannel channel, String secAgree, List<String> serviceRoute, DigestResponder digest) {}

  final int index;
  final InetAddress address;
  final Imsi imsi;
  Sqn sqn = Sqn.ZERO;
  String callId = "";
  int cseq;

  /** Counts its offers, so that each has new ports. */
  int offers;

  @Nullable Binding binding;
  @Nullable RegisterAttempt registering;

  PhoneState(Population population, int index) {
    this.index = index;
    this.address = population.address(index);
    this.imsi = population.imsi(index);
  }

  /** Ends its registration here, without a message. */
  void forget() {
    Binding old = binding;
    binding = null;
    if (old != null) {
      old.channel().close();
    }
  }

  boolean isRegistered() {
    return binding != null && binding.channel().isOpen();
  }

  String contact(PhoneChannel channel) {
    String transport =
        switch (channel.flow().transport()) {
          case UDP -> "";
          case TCP -> ";transport=tcp";
          case TLS -> ";transport=tls";
        };
    return "Contact: <sip:" + imsi + "@" + channel.reachableAt() + transport + ">";
  }
}
