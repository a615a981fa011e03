package org.sallyport.sipapp.pcscf.access;

import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import org.sallyport.core.access.NonIpsecChallenges;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.Prefix;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sipapp.common.Register;

/**
 * What admission control knows of a request's sender.
 *
 * @param register empty unless it is a REGISTER that can be read
 */
record RequestSender(InetAddress source, UeChannel channel, Optional<Register> register) {
  private static final int MOST_REQUESTS = 64;
  private static final int MOST_REGISTERS = 4;

  static RequestSender of(SipMessage request, Flow arrival, UeChannel channel) {
    return new RequestSender(arrival.remote().getAddress(), channel, Register.in(request));
  }

  /** The user that a REGISTER is for, truly or not. */
  Optional<Impi> named() {
    return register.map(Register::impi);
  }

  /** Whom it counts against: the holder of the SA or the binding, or else the address. */
  Object sender() {
    return isProven()
        ? List.of("REGISTER", holder())
        : holder().<Object>map(impi -> impi).orElseGet(() -> Prefix.ofHost(source));
  }

  /** A phone's REGISTERs go first, so it may have only a few. */
  int mostOpen() {
    return isProven() ? MOST_REGISTERS : MOST_REQUESTS;
  }

  String who() {
    return holder().or(this::named).map(Impi::value).orElseGet(() -> Addresses.text(source));
  }

  /** Whether it came by a way that only the named user has. */
  boolean isProven() {
    return holder().isPresent() && holder().equals(named());
  }

  /** Whether it may be the answer to a challenge that went to this sender. */
  boolean answers(NonIpsecChallenges withoutSas) {
    return channel instanceof SaChannel onSet
        ? !onSet.entry().isAuthenticated()
        : register
            .filter(one -> withoutSas.isOpen(one.contactKey(), one.nonce(), source))
            .isPresent();
  }

  private Optional<Impi> holder() {
    return channel instanceof SaChannel onSet
        ? Optional.of(onSet.entry().impi())
        : channel.ueContext().map(UeContext::impi);
  }
}
