package org.sallyport.capture;

import static org.sallyport.capture.packet.Buffers.u16;
import static org.sallyport.capture.packet.Buffers.u8;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.sallyport.capture.AgreedSas.OneWay;
import org.sallyport.capture.packet.Buffers;
import org.sallyport.capture.packet.Dissector;
import org.sallyport.capture.packet.Gaps;
import org.sallyport.capture.packet.Hop;
import org.sallyport.capture.packet.IpPacket;
import org.sallyport.capture.packet.SignallingListener.Opened;
import org.sallyport.capture.packet.Stamp;
import org.sallyport.core.esp.KeyExpansion;
import org.sallyport.core.esp.PortPair;
import org.sallyport.core.esp.Side;
import org.sallyport.core.history.Event;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.sa.SaSetState;
import org.sallyport.core.secagree.SaEnd;
import org.sallyport.core.secagree.Spi;
import org.sallyport.core.secagree.Transform;
import org.sallyport.ipsec.esp.EspCodec;
import org.sallyport.ipsec.esp.EspCodec.Payload;
import org.sallyport.ipsec.esp.EspKeys;

/** Opens ESP, and holds each packet against the SAs that were agreed (TS 33.203 7.1). */
final class EspReader {
  private static final String UNREAD = "ESP";
  private static final int MAX_UNREAD_LINES = 6;

  /** After so many failures on a set, other algorithms than the agreed ones are not tried. */
  private static final int MAX_SEARCHES = 32;

  /** An SA that is older than the capture has long passed this sequence number. */
  private static final int FIRST_PACKETS = 3;

  private static final int SYN = 2;
  private static final int RST = 4;

  /** An ESP packet from or to a phone. */
  private record Arrival(
      CapturedPhone phone, Side receiver, Spi spi, IpPacket packet, Stamp stamp) {
    boolean isFromPhone() {
      return receiver == Side.PCSCF;
    }

    InetAddress phoneAddress() {
      return isFromPhone() ? packet.source() : packet.destination();
    }

    String sender() {
      return isFromPhone() ? "The phone" : "The P-CSCF";
    }
  }

  private final PhoneTable phones;
  private final AkaVectors vectors;
  private final Gaps gaps;
  private final EspCodec codec = new EspCodec(new SecureRandom());
  private boolean seen;

  EspReader(PhoneTable phones, AkaVectors vectors, Gaps gaps) {
    this.phones = phones;
    this.vectors = vectors;
    this.gaps = gaps;
  }

  /** If not, the capture's filter may have left it out. */
  boolean hasSeenAny() {
    return seen;
  }

  Optional<Opened> open(IpPacket packet, Stamp stamp) {
    seen = true;
    if (packet.payload().limit() < EspCodec.HEADER || packet.payload().getInt(0) == 0) {
      gaps.count(Gaps.Kind.ESP_UNREAD);
      return Optional.empty();
    }
    Spi spi = Spi.ofBits(packet.payload().getInt(0));
    Optional<Arrival> arrival = arrival(packet, spi, stamp);
    Optional<Opened> opened =
        arrival.isPresent() ? open(arrival.get()) : unchecked(packet, "SPI " + spi);
    if (opened.isEmpty()) {
      gaps.count(packet.isCut() ? Gaps.Kind.SNAPPED : Gaps.Kind.ESP_UNREAD);
      arrival.ifPresent(EspReader::drawUnread);
    }
    return opened;
  }

  /** A P-CSCF that does ESP in user space shows each packet again on its tun device. */
  Hop inClear(Hop hop, boolean isDecrypted) {
    Optional<AgreedSas> inbound = carrying(hop, hop.source(), Side.PCSCF);
    inbound
        .filter(set -> set.heard != null && set.heard.isWithin(Dissector.COPY, hop.stamp()))
        .ifPresent(set -> set.hasDecryptedCopies = true);
    return inbound
        .or(() -> carrying(hop, hop.destination(), Side.UE))
        .filter(set -> isDecrypted || set.hasDecryptedCopies)
        .map(set -> hop.in(hop.outer().inEsp(set.name())))
        .orElse(hop);
  }

  private Optional<AgreedSas> carrying(Hop hop, InetSocketAddress phone, Side receiver) {
    return phones.find(new PhoneKey.Endpoint(phone)).stream()
        .flatMap(found -> found.sets.stream())
        .filter(set -> set.carries(receiver, hop.source().getPort(), hop.destination().getPort()))
        .reduce((earlier, later) -> later);
  }

  private Optional<Arrival> arrival(IpPacket packet, Spi spi, Stamp stamp) {
    Function<CapturedPhone, Arrival> from =
        phone -> new Arrival(phone, Side.PCSCF, spi, packet, stamp);
    Function<CapturedPhone, Arrival> to = phone -> new Arrival(phone, Side.UE, spi, packet, stamp);
    return phones
        .find(new PhoneKey.InboundSpi(packet.source(), Side.PCSCF, spi))
        .map(from)
        .or(() -> phones.find(new PhoneKey.InboundSpi(packet.destination(), Side.UE, spi)).map(to))
        .or(() -> phones.at(packet.source()).map(from))
        .or(() -> phones.at(packet.destination()).map(to));
  }

  /** Some P-CSCFs and phones use an SPI again, so an older set with it is tried too. */
  private Optional<Opened> open(Arrival arrival) {
    List<AgreedSas> sets = new ArrayList<>(arrival.phone().sets);
    Collections.reverse(sets);
    AgreedSas newest = null;
    for (AgreedSas set : sets) {
      OneWay sa = set.sa(arrival.receiver(), arrival.spi()).orElse(null);
      if (sa != null) {
        newest = newest == null ? set : newest;
        Optional<Payload> payload = checked(set, sa, arrival.packet());
        if (payload.isPresent()) {
          return seenOn(set, arrival, payload);
        }
      }
    }
    if (newest == null) {
      return onUnknownSpi(arrival);
    }
    if (arrival.packet().isCut()) {
      return seenOn(newest, arrival, Optional.empty());
    }
    if (newest.keys.isPresent()) {
      newest.failedChecks++;
      failedCheck(newest, arrival);
    }
    return seenOn(newest, arrival, NullEsp.read(arrival.packet().payload()));
  }

  private Optional<Payload> checked(AgreedSas set, OneWay sa, IpPacket packet) {
    set.keys = set.keys.or(() -> set.rand.flatMap(vectors::keys));
    if (set.keys.isEmpty() || packet.isCut()) {
      return Optional.empty();
    }
    List<Transform> candidates = new ArrayList<>(List.of(set.transform()));
    if (set.failedChecks < MAX_SEARCHES) {
      candidates.addAll(List.of(Transform.values()));
    }
    KeyExpansion expansion =
        new KeyExpansion(set.keys.get(), sa.receiver() == Side.UE, sa.fromServerPort());
    for (Transform transform : candidates) {
      EspKeys keys =
          new EspKeys(
              transform,
              expansion.integrityKey(transform.integrity()),
              expansion.encryptionKey(transform.encryption()));
      Optional<Payload> payload =
          codec.open(keys, Buffers.bytes(packet.payload())).filter(NullEsp::makesSense);
      if (payload.isPresent()) {
        set.used = sa.receiver() == Side.PCSCF ? transform : set.used;
        return payload;
      }
    }
    return Optional.empty();
  }

  private static void failedCheck(AgreedSas set, Arrival arrival) {
    String address = Addresses.text(arrival.phoneAddress());
    String text =
        arrival.isFromPhone()
            ? "ESP arrived from "
                + address
                + " and failed its check. The phone has another IK or CK, or computes "
            : "The P-CSCF's ESP to "
                + address
                + " fails its check. The P-CSCF has another IK or CK, or computes ";
    arrival
        .phone()
        .registration
        .fault(
            arrival.stamp(),
            new Refusal(AccessReason.ESP_INTEGRITY_FAILED, text + set.agreed + " wrongly."));
  }

  private static Optional<Opened> seenOn(
      AgreedSas set, Arrival arrival, Optional<Payload> payload) {
    if (arrival.isFromPhone()) {
      set.heard = arrival.stamp();
      set.isRead |= payload.isPresent();
    }
    payload.ifPresent(inner -> inspect(set, arrival, inner));
    return payload.map(inner -> opened(arrival.packet(), inner, set.name()));
  }

  private static void inspect(AgreedSas set, Arrival arrival, Payload payload) {
    ByteBuffer octets = payload.octets();
    boolean isTunnel = payload.protocol() == IpPacket.IPV4;
    if (isTunnel && (u16(octets, 6) & 0x1fff) != 0) {
      // A later fragment of the inner packet has no ports.
      return;
    }
    int at = isTunnel ? (u8(octets, 0) & 0xf) * 4 : 0;
    int source = u16(octets, at);
    int destination = u16(octets, at + 2);
    OneWay sa = set.sa(arrival.receiver(), arrival.spi()).orElseThrow();
    if (!sa.ports().isEmpty() && !sa.allows(source, destination)) {
      PortPair agreed = sa.ports().get(0);
      String text =
          "%s sends ESP with the SPI %s from port %s to port %s, but that SA is from port %s to port %s. The receiver drops such packets. Look for a client and a server port, or their SPIs, that were swapped."
              .formatted(
                  arrival.sender(),
                  arrival.spi(),
                  source,
                  destination,
                  agreed.source(),
                  agreed.destination());
      arrival
          .phone()
          .registration
          .fault(arrival.stamp(), new Refusal(CaptureReason.ESP_WRONG_PORTS, text));
    }
    if ((isTunnel ? u8(octets, 9) : payload.protocol()) == IpPacket.TCP) {
      int flags = u8(octets, at + 13);
      set.synFromPhone |= arrival.isFromPhone() && (flags & SYN) != 0;
      set.synAccepted |= !arrival.isFromPhone() && (flags & SYN) != 0;
      set.resetByPcscf |= !arrival.isFromPhone() && (flags & RST) != 0;
    }
  }

  /** It is a fault only if the SA is new. Otherwise it was agreed before the capture began. */
  private Optional<Opened> onUnknownSpi(Arrival arrival) {
    CapturedPhone phone = arrival.phone();
    IpPacket packet = arrival.packet();
    AgreedSas set = phone.sets.isEmpty() ? null : phone.sets.get(phone.sets.size() - 1);
    boolean isNew = phone.isNewForeign(arrival.spi());
    if (set == null) {
      return unchecked(packet, "SPI " + arrival.spi());
    }
    Optional<Payload> payload =
        Stream.of(false, true)
            .map(fromServer -> new OneWay(arrival.receiver(), fromServer, List.of()))
            .flatMap(sa -> checked(set, sa, packet).stream())
            .findFirst();
    set.failedChecks += payload.isEmpty() ? 1 : 0;
    boolean isYoung = Integer.toUnsignedLong(packet.payload().getInt(4)) <= FIRST_PACKETS;
    if (payload.isPresent() || (isNew && isYoung && set.state == SaSetState.TEMPORARY)) {
      set.end(arrival.receiver())
          .ifPresent(end -> phone.registration.fault(arrival.stamp(), unknownSpi(arrival, end)));
    }
    String name = set.end(arrival.receiver()).isPresent() ? "SPI " + arrival.spi() : set.name();
    return payload.map(inner -> opened(packet, inner, name)).or(() -> unchecked(packet, name));
  }

  private static Refusal unknownSpi(Arrival arrival, SaEnd expected) {
    return new Refusal(
        CaptureReason.ESP_UNKNOWN_SPI,
        "%s sends ESP with the SPI %s, but %s named spi-c=%s and spi-s=%s. The receiver has no such SA, and drops the packets. Look for a SIP ALG on the path, and for SAs that are left from an earlier attempt."
            .formatted(
                arrival.sender(),
                arrival.spi(),
                arrival.isFromPhone() ? "Security-Server" : "Security-Client",
                expected.spiC(),
                expected.spiS()));
  }

  private static Optional<Opened> unchecked(IpPacket packet, String name) {
    return packet.isCut()
        ? Optional.empty()
        : NullEsp.read(packet.payload()).map(inner -> opened(packet, inner, name));
  }

  private static Opened opened(IpPacket packet, Payload inner, String name) {
    return new Opened(packet.carrying(inner.protocol(), inner.octets()), name);
  }

  private static void drawUnread(Arrival arrival) {
    Ladder ladder = arrival.phone().ladder;
    arrival.phone().hasUnreadEsp = true;
    if (!ladder.endsWith(MAX_UNREAD_LINES, UNREAD)
        && ladder.isFirstSighting(arrival.packet().payload().hashCode(), arrival.stamp())) {
      ladder.add(
          arrival.stamp(),
          arrival.isFromPhone() ? Event.Kind.FROM_PHONE : Event.Kind.TO_PHONE,
          UNREAD,
          "%s, SPI %s, %s octets, not readable"
              .formatted(
                  Addresses.text(arrival.phoneAddress()),
                  arrival.spi(),
                  arrival.packet().length()));
    }
  }
}
