package org.sallyport.hss.radius;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.aaa4j.radius.core.attribute.Attribute;
import org.aaa4j.radius.core.attribute.RawAttribute;
import org.aaa4j.radius.core.dictionary.Dictionaries;
import org.aaa4j.radius.core.packet.Packet;
import org.aaa4j.radius.core.packet.PacketCodec;
import org.aaa4j.radius.core.packet.PacketCodecException;
import org.sallyport.core.identity.Imsi;
import org.sallyport.core.identity.Msisdn;
import org.sallyport.core.net.Prefix;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.SharedSecret;
import org.sallyport.cx.Framed;
import org.sallyport.cx.InterfaceId;
import org.sallyport.hss.bearer.AccountingUser;
import org.sallyport.hss.subscriber.Bearer;
import org.sallyport.hss.subscriber.Gateway;

/**
 * An Accounting-Request whose authenticator is right. An attribute that cannot be read throws
 * {@link IllegalArgumentException}.
 */
final class AccountingRequest {
  static final int MAX_LENGTH = 4096;

  /** Acct-Status-Type, as far as it bears on bindings. */
  enum Status {
    START,
    STOP,
    INTERIM_UPDATE,
    ON_OR_OFF,
    OTHER
  }

  /** With no dictionary each attribute stays raw, so none that we do not read can be at fault. */
  private static final PacketCodec CODEC = new PacketCodec(Dictionaries.of());

  private static final int HEADER_LENGTH = 20;
  private static final int REQUEST = 4;
  private static final int RESPONSE = 5;
  private static final int NAS_IP_ADDRESS = 4;
  private static final int FRAMED_IP_ADDRESS = 8;
  private static final int VENDOR_SPECIFIC = 26;
  private static final int CALLING_STATION_ID = 31;
  private static final int NAS_IDENTIFIER = 32;
  private static final int PROXY_STATE = 33;
  private static final int ACCT_STATUS_TYPE = 40;
  private static final int ACCT_DELAY_TIME = 41;
  private static final int ACCT_SESSION_ID = 44;
  private static final int EVENT_TIMESTAMP = 55;
  private static final int NAS_IPV6_ADDRESS = 95;
  private static final int FRAMED_INTERFACE_ID = 96;
  private static final int FRAMED_IPV6_PREFIX = 97;
  private static final int VENDOR_3GPP = 10415;
  private static final int IMSI = 1;
  private static final int SESSION_STOP_INDICATOR = 11;
  private static final int OWN_PREFIX = 64;

  private final Packet packet;
  private final InetAddress source;

  private AccountingRequest(Packet packet, InetAddress source) {
    this.packet = packet;
    this.source = source;
  }

  static AccountingRequest decode(byte[] datagram, InetAddress source, SharedSecret secret)
      throws Refusal {
    int length = datagram.length < HEADER_LENGTH ? 0 : ByteBuffer.wrap(datagram).getChar(2);
    if (length > MAX_LENGTH) {
      throw new Refusal(
          RadiusReason.RADIUS_TOO_LARGE,
          "It has more than " + MAX_LENGTH + " octets (RFC 2866 3).");
    }
    if (length < HEADER_LENGTH || length > datagram.length || datagram[0] != REQUEST) {
      throw new Refusal(RadiusReason.RADIUS_MALFORMED, "It is no Accounting-Request.");
    }
    try {
      // RFC 2866 3: octets beyond the length are padding.
      return new AccountingRequest(
          CODEC.decodeRequest(Arrays.copyOf(datagram, length), secret.bytes()), source);
    } catch (PacketCodecException e) {
      throw String.valueOf(e.getMessage()).contains("authenticator")
          ? new Refusal(
              RadiusReason.RADIUS_WRONG_SECRET,
              "Its authenticator is wrong. Give the gateway the secret of radius-secret.")
          : new Refusal(RadiusReason.RADIUS_MALFORMED, "An attribute has a wrong length.");
    }
  }

  /** A retransmission has the same. It covers the identifier and every attribute. */
  String authenticator() {
    return HexFormat.of().formatHex(packet.getReceivedFields().getAuthenticator());
  }

  /** RFC 2865 5.33: a proxy gets its state back. */
  byte[] response(SharedSecret secret) {
    List<Attribute<?>> states = new ArrayList<>();
    all(PROXY_STATE).forEach(state -> states.add(new RawAttribute(PROXY_STATE, state)));
    Packet.ReceivedFields request = packet.getReceivedFields();
    try {
      return CODEC.encodeResponse(
          new Packet(RESPONSE, states),
          secret.bytes(),
          request.getIdentifier(),
          request.getAuthenticator());
    } catch (PacketCodecException e) {
      throw new IllegalStateException("Raw attributes need no dictionary.", e);
    }
  }

  Status status() {
    byte[] value =
        first(ACCT_STATUS_TYPE)
            .filter(octets -> octets.length == Integer.BYTES)
            .orElseThrow(() -> new IllegalArgumentException("it has no Acct-Status-Type"));
    return switch (ByteBuffer.wrap(value).getInt()) {
      case 1 -> Status.START;
      case 2 -> Status.STOP;
      case 3 -> Status.INTERIM_UPDATE;
      case 7, 8 -> Status.ON_OR_OFF;
      default -> Status.OTHER;
    };
  }

  /** When the gateway sent it: the time of the event, and how long it has tried (RFC 2869 5.3). */
  Optional<Instant> sent() {
    return seconds(EVENT_TIMESTAMP)
        .map(event -> Instant.ofEpochSecond(event + seconds(ACCT_DELAY_TIME).orElse(0L)));
  }

  private Optional<Long> seconds(int type) {
    return first(type)
        .filter(value -> value.length == Integer.BYTES)
        .map(value -> Integer.toUnsignedLong(ByteBuffer.wrap(value).getInt()));
  }

  AccountingUser accountingUser() {
    return new AccountingUser(
        of3gpp(IMSI).map(AccountingRequest::text).map(Imsi::new),
        first(CALLING_STATION_ID)
            .map(AccountingRequest::text)
            .filter(number -> number.matches("\\+?[0-9]{1,15}"))
            .map(Msisdn::parse));
  }

  Gateway gateway() {
    return new Gateway(
        source,
        first(NAS_IP_ADDRESS).or(() -> first(NAS_IPV6_ADDRESS)).map(AccountingRequest::address),
        first(NAS_IDENTIFIER).map(AccountingRequest::text));
  }

  /**
   * Empty if it names no address. A phone with a /64 of its own may choose any interface identifier
   * (TS 33.203 Annex T), so there the gateway's is left out unless prefixes are shared.
   */
  Optional<Bearer> bearer(boolean sharedPrefixes) {
    Optional<Prefix> prefix = first(FRAMED_IPV6_PREFIX).map(Framed::ipv6Prefix);
    boolean unique = !sharedPrefixes && prefix.filter(p -> p.length() < OWN_PREFIX).isEmpty();
    String session = first(ACCT_SESSION_ID).map(AccountingRequest::text).orElse("");
    return Framed.bearer(
            first(FRAMED_IP_ADDRESS).flatMap(Framed::ipAddress),
            prefix,
            unique ? Optional.empty() : first(FRAMED_INTERFACE_ID).map(InterfaceId::new))
        .map(address -> new Bearer(address, gateway(), session));
  }

  /** Whether the last PDP context of the session has gone, if the gateway says. */
  Optional<Boolean> isLastContext() {
    return of3gpp(SESSION_STOP_INDICATOR).map(value -> value.length == 0 || value[0] != 0);
  }

  private List<byte[]> all(int type) {
    return packet.getAttributes(RawAttribute.class).stream()
        .filter(attribute -> attribute.getType().head() == type)
        .map(attribute -> attribute.getData().getValue())
        .toList();
  }

  private Optional<byte[]> first(int type) {
    return all(type).stream().findFirst();
  }

  /** RFC 2865 5.26: one Vendor-Specific may hold several, which the library does not read. */
  private Optional<byte[]> of3gpp(int type) {
    for (byte[] value : all(VENDOR_SPECIFIC)) {
      if (value.length < Integer.BYTES || ByteBuffer.wrap(value).getInt() != VENDOR_3GPP) {
        continue;
      }
      int at = Integer.BYTES;
      while (at < value.length) {
        int length = at + 1 < value.length ? Byte.toUnsignedInt(value[at + 1]) : 0;
        if (length < 2 || at + length > value.length) {
          throw new IllegalArgumentException("a 3GPP attribute has a wrong length");
        }
        if (value[at] == type) {
          return Optional.of(Arrays.copyOfRange(value, at + 2, at + length));
        }
        at += length;
      }
    }
    return Optional.empty();
  }

  /** One character for each octet. Some gateways end text with a zero, which no database takes. */
  private static String text(byte[] value) {
    return new String(value, StandardCharsets.ISO_8859_1).replace("\0", "");
  }

  private static InetAddress address(byte[] value) {
    try {
      return InetAddress.getByAddress(value);
    } catch (UnknownHostException e) {
      throw new IllegalArgumentException("the address of the NAS has a wrong length", e);
    }
  }
}
