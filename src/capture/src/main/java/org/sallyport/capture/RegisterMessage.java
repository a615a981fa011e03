package org.sallyport.capture;

import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.sallyport.capture.packet.Hop;
import org.sallyport.capture.packet.Stamp;
import org.sallyport.core.digest.DigestParameters;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.secagree.MalformedHeaderException;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.ViaHop;

/**
 * A REGISTER or its response, where it was seen.
 *
 * @param whole false if the capture has only its first lines
 * @param digest its Authorization or its challenge; empty if it has none that can be read
 */
record RegisterMessage(SipMessage message, Hop hop, boolean whole, DigestParameters digest) {
  private static final int MAX_NAME = 253;
  private static final Pattern NUMBER = Pattern.compile("[0-9]{1,10}");

  /** RFC 3261 10.2.1.1. */
  private static final long DEFAULT_EXPIRES = 3600;

  static RegisterMessage of(SipMessage message, Hop hop, boolean whole) {
    List<String> names =
        message.isRequest()
            ? List.of("Authorization", "Proxy-Authorization")
            : List.of("WWW-Authenticate", "Proxy-Authenticate");
    DigestParameters digest =
        names.stream()
            .flatMap(name -> message.lines(name).stream())
            .flatMap(line -> digest(line).stream())
            .findFirst()
            .orElse(DigestParameters.EMPTY);
    return new RegisterMessage(message, hop, whole, digest);
  }

  private static Optional<DigestParameters> digest(String line) {
    try {
      return Optional.of(DigestParameters.parse(line));
    } catch (MalformedHeaderException e) {
      return Optional.empty();
    }
  }

  static String name(String text) {
    return Quoted.text(text, MAX_NAME);
  }

  Stamp stamp() {
    return hop.stamp();
  }

  String parameter(String name) {
    return digest.get(name).orElse("");
  }

  /** As it is compared. Another core's nonce may be of any length. */
  String nonce() {
    String nonce = parameter("nonce");
    return nonce.isEmpty() ? "" : PhoneKey.digest(nonce).toString();
  }

  int vias() {
    return message.vias().size();
  }

  long sequence() {
    return number(Optional.of(message.sequence())).orElse(0L);
  }

  PhoneKey.Registration callId() {
    return PhoneKey.Registration.of(message.callId());
  }

  /** The user of To, in the form of an IMPI; or empty. */
  String publicName() {
    return identity("To")
        .map(impu -> name(impu.uri().substring(impu.uri().indexOf(':') + 1)))
        .orElse("");
  }

  /** The user name of a request's credentials, or empty. */
  String privateName() {
    return name(parameter("username"));
  }

  /** Whether it is from the S-CSCF to an application server (TS 24.229 5.4.1.7). */
  boolean isThirdParty() {
    return identity("From").isPresent()
        && identity("To").isPresent()
        && !identity("From").equals(identity("To"))
        && !digest.has("username");
  }

  /** A P-CSCF that hides the phone's Via still gives itself away by what it adds. */
  boolean isFromPhone() {
    return vias() == 1
        && (hop.isProtected()
            || message.first("Security-Client").isPresent()
            || (message.first("Path").isEmpty() && !digest.has("integrity-protected")));
  }

  Optional<NameAddress> contact() {
    return message.addresses("Contact").stream().findFirst();
  }

  /** Which of the user's contacts a request is for, as {@code why} names them. */
  String contactName() {
    return contact()
        .map(
            contact ->
                contact.sipUri().filter(uri -> uri.parameters().containsKey("sos")).isPresent()
                    ? "emergency"
                    : contact
                        .parameter("reg-id")
                        .map(id -> "flow " + Quoted.text(id, 10))
                        .orElse(""))
        .orElse("");
  }

  /** That of the contact with this URI, or else the longest. */
  Duration expiry(String contactUri) {
    long fallback = number(message.first("Expires")).orElse(DEFAULT_EXPIRES);
    List<NameAddress> all = message.addresses("Contact");
    List<NameAddress> own = all.stream().filter(one -> name(one.uri()).equals(contactUri)).toList();
    return Duration.ofSeconds(
        (own.isEmpty() ? all : own)
            .stream()
                .mapToLong(one -> number(one.parameter("expires")).orElse(fallback))
                .max()
                .orElse(fallback));
  }

  /** The sentence that shows a NAT, or empty. A response shows it in {@code received}. */
  String nat() {
    ViaHop via = message.topVia().orElse(null);
    if (via == null) {
      return "";
    }
    Optional<InetAddress> source =
        message.isRequest() ? Optional.of(hop.source().getAddress()) : via.source();
    return Addresses.literal(via.host())
        .flatMap(named -> source.filter(seen -> !seen.equals(named)))
        .map(
            seen ->
                "Via names " + via.host() + ", and the packet came from " + Addresses.text(seen))
        .orElse("");
  }

  private Optional<Impu> identity(String header) {
    return message.address(header).flatMap(NameAddress::identity);
  }

  private static Optional<Long> number(Optional<String> text) {
    return text.filter(digits -> NUMBER.matcher(digits).matches()).map(Long::valueOf);
  }
}
