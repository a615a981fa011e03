package org.sallyport.capture.packet;

import static org.sallyport.capture.packet.Buffers.bytes;
import static org.sallyport.capture.packet.Buffers.tail;
import static org.sallyport.capture.packet.Buffers.u8;

import java.nio.ByteBuffer;
import java.text.ParseException;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.sallyport.capture.file.Frame;
import org.sallyport.core.net.Transport;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.ViaHop;

/** Follows each frame through its tunnels to the signalling in it. */
public final class Dissector {
  /** The same octets within this time are one packet at two points. T1 is twice as long. */
  public static final Duration COPY = Duration.ofMillis(250);

  private static final int MAX_DEPTH = 8;
  private static final int UDP_HEADER = 8;
  private static final int GTP_U = 2152;
  private static final int NAT_T = 4500;
  private static final int VXLAN = 4789;
  private static final int G_PDU = 255;

  private final SignallingListener listener;
  private final Gaps gaps;
  private final Reassembly fragments;
  private final TcpStreams tcp;
  private final SctpChunks sctp;

  public Dissector(SignallingListener listener, Gaps gaps) {
    this.listener = listener;
    this.gaps = gaps;
    fragments = new Reassembly(gaps, this::incomplete);
    tcp = new TcpStreams(listener, gaps);
    sctp = new SctpChunks(listener, gaps);
  }

  public void accept(Frame frame) {
    fragments.expire(frame.at());
    Encapsulation outer =
        new Encapsulation(new Stamp(frame.number(), frame.at()), frame.interfaceId(), 0, false, "");
    if (frame.linkType() == ExportedPdu.LINK_TYPE) {
      unlessTooShort(() -> ExportedPdu.read(frame.octets(), outer).ifPresent(this::exported));
    } else if (LinkLayer.knows(frame.linkType())) {
      unlessTooShort(() -> ip(LinkLayer.ip(frame.linkType(), frame.octets()), outer));
    } else {
      gaps.unknownLink(frame.linkType());
    }
  }

  /** Gives up on what is still incomplete. */
  public void finish(Instant end) {
    fragments.finish(end);
    tcp.finish(end);
  }

  /** The headers are read without a check for each field, since the buffer makes it. */
  private void unlessTooShort(Runnable reading) {
    try {
      reading.run();
    } catch (IndexOutOfBoundsException tooShort) {
      gaps.count(Gaps.Kind.TOO_SHORT);
    }
  }

  private void exported(ExportedPdu pdu) {
    if (Protocols.isDiameter(pdu.message())) {
      listener.diameter(bytes(pdu.message()), pdu.hop().stamp());
    } else if (Protocols.isSip(pdu.message())) {
      sip(pdu.message(), listener.inClear(pdu.hop(), true), true);
    }
  }

  private void ip(@Nullable ByteBuffer octets, Encapsulation outer) {
    IpPacket packet = octets == null ? null : IpPacket.parse(octets);
    if (packet != null && packet.fragment() != null) {
      packet = fragments.add(packet, packet.fragment(), outer);
    }
    if (packet != null) {
      payload(packet, outer);
    }
  }

  private void payload(IpPacket packet, Encapsulation outer) {
    if (outer.depth() > MAX_DEPTH) {
      return;
    }
    switch (packet.protocol()) {
      case IpPacket.UDP -> udp(packet, hop(packet, outer));
      case IpPacket.TCP -> tcp.accept(packet, hop(packet, outer));
      case IpPacket.SCTP -> sctp.accept(packet.payload(), packet.hop(outer));
      case IpPacket.ESP -> esp(packet, outer);
      case IpPacket.IPV4, IpPacket.IPV6 -> ip(packet.payload(), outer.inTunnel(1, false));
      case IpPacket.ICMP, IpPacket.ICMPV6 ->
          IcmpErrors.read(packet, outer.stamp()).ifPresent(listener::bounced);
      default -> {}
    }
  }

  private Hop hop(IpPacket packet, Encapsulation outer) {
    Hop hop = packet.hop(outer);
    if (packet.protocol() == IpPacket.TCP && uses(hop, Transport.TLS.usualPort())) {
      gaps.count(Gaps.Kind.TLS);
    }
    return hop.isProtected() ? hop : listener.inClear(hop, false);
  }

  private void esp(IpPacket packet, Encapsulation outer) {
    listener
        .esp(packet, outer.stamp())
        .ifPresent(opened -> payload(opened.packet(), outer.inEsp(opened.name())));
  }

  private void udp(IpPacket packet, Hop hop) {
    ByteBuffer data = tail(packet.payload(), UDP_HEADER);
    if (Protocols.isSip(data)) {
      if (packet.isCut()) {
        gaps.count(Gaps.Kind.SNAPPED);
      }
      sip(data, hop, !packet.isCut());
    } else if (data.limit() < 8) {
      // Such as a keep-alive.
      return;
    } else if (uses(hop, GTP_U)) {
      int tunnel = Objects.hash(hop.source().getAddress(), hop.destination().getAddress());
      ip(inGtp(data), hop.outer().inTunnel(tunnel, true));
    } else if (uses(hop, NAT_T) && data.getInt(0) != 0) {
      // RFC 3948 2.1.
      int length = packet.length() - UDP_HEADER;
      esp(
          new IpPacket(packet.source(), packet.destination(), IpPacket.ESP, data, length, null),
          hop.outer());
    } else if (hop.destination().getPort() == VXLAN) {
      ip(LinkLayer.ofEthernet(tail(data, 8)), hop.outer().inTunnel(VXLAN, false));
    } else if (u8(data, 0) >= 0xf8 && (hop.isProtected() || uses(hop, Transport.UDP.usualPort()))) {
      // RFC 3320 7.
      gaps.count(Gaps.Kind.SIGCOMP);
    }
  }

  /** TS 29.281 5.1 and 5.2. Null for the tunnel's own messages. */
  private static @Nullable ByteBuffer inGtp(ByteBuffer gtp) {
    int flags = u8(gtp, 0);
    if (flags >> 4 != 3 || u8(gtp, 1) != G_PDU) {
      return null;
    }
    int at = (flags & 7) == 0 ? 8 : 12;
    // Each extension header has its length first, and the type of the next one last.
    while ((flags & 4) != 0 && gtp.get(at - 1) != 0) {
      if (gtp.get(at) == 0) {
        return null;
      }
      at += 4 * u8(gtp, at);
    }
    return tail(gtp, at);
  }

  private void sip(ByteBuffer data, Hop hop, boolean whole) {
    try {
      SipMessage message = Protocols.sip(data, whole);
      if (!message.isRequest()) {
        firstFragmentOfRequest(message, hop);
      }
      listener.sip(message, hop, whole);
    } catch (ParseException e) {
      if (whole) {
        gaps.count(Gaps.Kind.MALFORMED);
      }
    }
  }

  /** A response proves that its request came whole, whatever the capture has of that. */
  private void firstFragmentOfRequest(SipMessage response, Hop hop) {
    String branch = response.topVia().map(ViaHop::branch).orElse("");
    if (branch.isEmpty()) {
      return;
    }
    fragments
        .take(
            hop.destination().getAddress(),
            hop.source().getAddress(),
            first -> beginsSip(first) && isRequestWith(branch, first))
        .ifPresent(
            request -> {
              gaps.count(Gaps.Kind.FILTERED_FRAGMENTS);
              firstLines(request.packet(), request.outer());
            });
  }

  private static boolean isRequestWith(String branch, IpPacket first) {
    String text = Protocols.text(tail(first.payload(), UDP_HEADER));
    return !text.stripLeading().startsWith("SIP/") && text.contains(branch);
  }

  private void incomplete(Reassembly.Incomplete part) {
    unlessTooShort(() -> incomplete(part.packet(), part.outer()));
  }

  private void incomplete(IpPacket packet, Encapsulation outer) {
    if (isFirstOfUdp(packet) && uses(packet.hop(outer), GTP_U)) {
      // It is the tunnel's packet that was fragmented, and the phone's that is lost with it.
      ByteBuffer octets = inGtp(tail(packet.payload(), UDP_HEADER));
      IpPacket inner = octets == null ? null : IpPacket.parse(octets);
      if (inner != null && outer.depth() < MAX_DEPTH) {
        incomplete(inner, outer.inTunnel(GTP_U, true));
      }
      return;
    }
    if (beginsSip(packet)) {
      firstLines(packet, outer);
    }
    String what = "an IP fragment" + (outer.inGtp() ? " in GTP-U" : "") + " is missing";
    Loss.of(packet, outer.stamp(), what, true).ifPresent(listener::lost);
  }

  private void firstLines(IpPacket first, Encapsulation outer) {
    sip(tail(first.payload(), UDP_HEADER), first.hop(outer), false);
  }

  private static boolean beginsSip(IpPacket packet) {
    return isFirstOfUdp(packet) && Protocols.isSip(tail(packet.payload(), UDP_HEADER));
  }

  private static boolean isFirstOfUdp(IpPacket packet) {
    IpPacket.Fragment fragment = packet.fragment();
    return packet.protocol() == IpPacket.UDP
        && packet.payload().limit() > UDP_HEADER
        && (fragment == null || fragment.offset() == 0);
  }

  private static boolean uses(Hop hop, int port) {
    return hop.source().getPort() == port || hop.destination().getPort() == port;
  }
}
