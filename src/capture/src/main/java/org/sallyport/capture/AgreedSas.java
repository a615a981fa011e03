package org.sallyport.capture;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sallyport.capture.packet.Stamp;
import org.sallyport.core.aka.Rand;
import org.sallyport.core.aka.SessionKeys;
import org.sallyport.core.esp.PortPair;
import org.sallyport.core.esp.Side;
import org.sallyport.core.sa.SaSetState;
import org.sallyport.core.secagree.IpsecOffer;
import org.sallyport.core.secagree.Mode;
import org.sallyport.core.secagree.SaEnd;
import org.sallyport.core.secagree.Spi;
import org.sallyport.core.secagree.Transform;

/**
 * The SAs that a captured 401 has agreed, and what has been seen on them. Unlike an {@code SaSet},
 * it may lack its keys and the phone's end, and may break the rules.
 */
final class AgreedSas {
  /**
   * One SA.
   *
   * @param ports empty if the phone's end is unknown
   */
  record OneWay(Side receiver, boolean fromServerPort, List<PortPair> ports) {
    boolean allows(int source, int destination) {
      return ports.stream()
          .anyMatch(
              pair ->
                  pair.source().number() == source && pair.destination().number() == destination);
    }
  }

  final SaEnd pcscf;
  final Optional<SaEnd> ue;
  final Transform agreed;
  final Mode mode;
  final Optional<Rand> rand;
  SaSetState state = SaSetState.TEMPORARY;

  /** Kept here, since the set outlives its vector. */
  Optional<SessionKeys> keys = Optional.empty();

  /** What the phone's packets have passed their check with. */
  @Nullable Transform used;

  /** The phone's latest ESP packet. */
  @Nullable Stamp heard;

  /** Whether a packet of the phone's has been read, with or without a check. */
  boolean isRead;

  int failedChecks;
  boolean synFromPhone;
  boolean synAccepted;
  boolean resetByPcscf;

  /** Whether the capture also has these packets as the P-CSCF sees them, in clear. */
  boolean hasDecryptedCopies;

  AgreedSas(IpsecOffer server, Optional<SaEnd> ue, Optional<Rand> rand) {
    pcscf = server.end();
    agreed = server.transform();
    mode = server.mode();
    this.ue = ue;
    this.rand = rand;
  }

  String name() {
    return "set " + pcscf.spiS();
  }

  String description() {
    return name() + ", " + transform();
  }

  Transform transform() {
    return used == null ? agreed : used;
  }

  String mechanism() {
    return "ipsec with " + transform() + (mode == Mode.UDP_TUNNEL ? " through a NAT" : "");
  }

  Optional<SaEnd> end(Side side) {
    return side == Side.UE ? ue : Optional.of(pcscf);
  }

  /** Each SPI is that of the SA inbound to the port beside it (TS 33.203 7.1). */
  Optional<OneWay> sa(Side receiver, Spi spi) {
    return end(receiver)
        .filter(end -> end.uses(spi))
        .map(end -> new OneWay(receiver, !end.spiS().equals(spi), ports(receiver, end, spi)));
  }

  /** Whether some SA of the set may carry a packet with these ports. */
  boolean carries(Side receiver, int source, int destination) {
    return end(receiver).stream()
        .flatMap(end -> Stream.of(end.spiS(), end.spiC()))
        .flatMap(spi -> sa(receiver, spi).stream())
        .anyMatch(sa -> sa.allows(source, destination));
  }

  private List<PortPair> ports(Side receiver, SaEnd to, Spi spi) {
    List<PortPair> pairs = new ArrayList<>();
    end(receiver == Side.UE ? Side.PCSCF : Side.UE)
        .ifPresent(
            from -> {
              if (to.spiS().equals(spi)) {
                pairs.add(new PortPair(from.portC(), to.portS()));
              }
              if (to.spiC().equals(spi)) {
                pairs.add(new PortPair(from.portS(), to.portC()));
              }
            });
    return pairs;
  }
}
