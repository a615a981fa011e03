package org.sallyport.sipapp.pcscf.register;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import javax.servlet.sip.SipServletRequest;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.access.IntegrityProtection;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.net.Transport;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.sa.Negotiation;
import org.sallyport.core.sa.Proposal;
import org.sallyport.core.sa.SaSetEntry;
import org.sallyport.core.secagree.MalformedHeaderException;
import org.sallyport.core.secagree.MechanismList;
import org.sallyport.core.secagree.Mode;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.sip.message.HeaderField;
import org.sallyport.sipapp.common.Register;
import org.sallyport.sipapp.pcscf.access.SaChannel;
import org.sallyport.sipapp.pcscf.access.UeChannel;
import org.sallyport.sipapp.pcscf.access.UeRequest;

/** A phone's REGISTER at the P-CSCF. */
public final class RegisterRequest extends UeRequest {
  /** In characters. A phone that offers every pair of Annex H in both modes needs 3,000. */
  private static final int MAX_LIST = 8192;

  AccessMechanism mechanism = AccessMechanism.IPSEC;
  IntegrityProtection protection = IntegrityProtection.NO;
  Mode mode = Mode.TRANSPORT;

  /** What a challenge would make SAs from. */
  Optional<Proposal> proposal = Optional.empty();

  /** The phone as it will be if the REGISTER succeeds; its token goes in Path. */
  Optional<UeContext> phone = Optional.empty();

  Runnable onAuthenticationFailure = () -> {};

  /** They end at the P-CSCF, and are needed again for the response. */
  private final List<HeaderField> securityHeaders;

  private @Nullable Register register;
  private final Map<String, MechanismList> listsByHeader = new HashMap<>();

  public RegisterRequest(SipServletRequest request, UeChannel channel) {
    super(request, channel);
    securityHeaders = message().select("Security-Client", "Security-Verify");
  }

  void read() throws Refusal {
    Register read = Register.of(message());
    register =
        saSet()
            .map(SaSetEntry::contactKey)
            .or(() -> channel().ueContext().map(UeContext::contactKey))
            .map(read::onFlowOf)
            .orElse(read);
  }

  Register register() {
    return Objects.requireNonNull(register);
  }

  Impi impi() {
    return register().impi();
  }

  ContactKey contactKey() {
    return register().contactKey();
  }

  /** The SA set that it came on, unless that is another contact's, and so vouches for nothing. */
  Optional<SaSetEntry> ownSet() {
    return saSet().filter(set -> set.contactKey().equals(contactKey()));
  }

  boolean isOnTls() {
    return context().arrival().transport() == Transport.TLS;
  }

  /** The user that its TLS connection is tied to. */
  Optional<Impi> tlsUser() {
    return channel().ueContext().filter(phone -> isOnTls()).map(UeContext::impi);
  }

  /** Present if it came on a temporary set, and so is SM7. */
  Optional<Negotiation> negotiation() {
    return saSet().flatMap(SaSetEntry::negotiation);
  }

  /** False too if Security-Client is malformed, which is refused elsewhere. */
  boolean offersTunnel() {
    try {
      return mechanisms("Security-Client").ipsecOffers().stream()
          .anyMatch(offer -> offer.mode() == Mode.UDP_TUNNEL);
    } catch (Refusal | MalformedHeaderException e) {
      return false;
    }
  }

  MechanismList mechanisms(String header) throws Refusal {
    MechanismList list = listsByHeader.get(header);
    if (list == null) {
      list = readMechanisms(header);
      listsByHeader.put(header, list);
    }
    return list;
  }

  private MechanismList readMechanisms(String header) throws Refusal {
    List<String> lines =
        securityHeaders.stream().filter(line -> line.is(header)).map(HeaderField::value).toList();
    if (lines.stream().mapToInt(String::length).sum() > MAX_LIST) {
      throw new Refusal(
          AccessReason.MALFORMED_SECURITY_HEADER,
          header + " has more than " + MAX_LIST + " characters.");
    }
    try {
      return MechanismList.parse(lines);
    } catch (MalformedHeaderException e) {
      throw new Refusal(
          AccessReason.MALFORMED_SECURITY_HEADER,
          header + " is malformed: " + e.getMessage() + ".");
    }
  }

  /** A failure of SM7 ends its set, and may have to take another way. */
  @Override
  public void failing(int status) {
    if (channel() instanceof SaChannel sm7 && negotiation().isPresent()) {
      context().respondBy(sm7.failAuthentication(status));
    } else if (status == 403 || status == 494) {
      onAuthenticationFailure.run();
    }
  }
}
