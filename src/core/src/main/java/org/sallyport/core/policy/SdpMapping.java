package org.sallyport.core.policy;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Prefix;
import org.sallyport.core.policy.MediaComponent.Status;
import org.sallyport.core.sdp.MediaDescription;
import org.sallyport.core.sdp.UnusableSdpException;

/**
 * Turns an offer and its answer into one phone's media components (TS 29.213 6.2). The phone gets
 * one audio and one video stream, to its own address, and at no more than the given bit/s.
 */
public record SdpMapping(InetAddress ueAddress, long maxAudioRate, long maxVideoRate) {
  /** For a stream without b=AS. That for audio carries G.711 over IPv6. */
  private static final long DEFAULT_AUDIO_RATE = 88_000;

  private static final long DEFAULT_VIDEO_RATE = 1_000_000;

  /** RTCP takes 5% unless the SDP says otherwise (RFC 3550 6.2). */
  private static final int RTCP_SHARE = 20;

  private static final int MAX_PORT = 65_535;

  /**
   * The streams that both sides have accepted, audio first.
   *
   * @param ue the SDP that the phone has sent
   * @param before what they had agreed on until now
   */
  public List<MediaComponent> components(
      List<MediaDescription> ue,
      List<MediaDescription> far,
      boolean ueAnswers,
      List<MediaComponent> before)
      throws UnusableSdpException {
    List<MediaComponent> components = new ArrayList<>();
    for (int i = 0; i < Math.min(ue.size(), far.size()); i++) {
      Stream stream = new Stream(i + 1, ue.get(i), far.get(i), (ueAnswers ? ue : far).get(i));
      Optional<MediaComponent.Type> type = stream.type();
      if (type.isEmpty() || components.stream().anyMatch(taken -> taken.type() == type.get())) {
        continue;
      }
      if (stream.lacksAddress()) {
        before.stream()
            .filter(old -> old.number() == stream.number() && old.type() == type.get())
            .forEach(old -> components.add(old.with(Status.DISABLED)));
      } else {
        components.add(component(stream, type.get()));
      }
    }
    components.sort(Comparator.comparing(MediaComponent::type));
    return List.copyOf(components);
  }

  private MediaComponent component(Stream stream, MediaComponent.Type type)
      throws UnusableSdpException {
    long most = type == MediaComponent.Type.AUDIO ? maxAudioRate : maxVideoRate;
    long usual = type == MediaComponent.Type.AUDIO ? DEFAULT_AUDIO_RATE : DEFAULT_VIDEO_RATE;
    // b=AS is what its author is ready to receive.
    OptionalLong toFar = stream.far().applicationRate();
    OptionalLong toUe = stream.ue().applicationRate();
    long uplink = toFar.orElse(toUe.orElse(usual));
    long downlink = toUe.orElse(toFar.orElse(usual));
    OptionalLong rr = atMost(stream.answer().rr(), most / RTCP_SHARE);
    OptionalLong rs = atMost(stream.answer().rs(), most / RTCP_SHARE);
    MediaFlow rtp = flow(1, rtp(stream.ue()), rtp(stream.far()));
    if (stream.ue().rtcpMux() && stream.far().rtcpMux()) {
      // RTCP goes on during a hold, and shares the one flow.
      long rtcp =
          rr.isPresent() || rs.isPresent()
              ? rr.orElse(0) + rs.orElse(0)
              : Math.max(uplink, downlink) / RTCP_SHARE;
      return new MediaComponent(
          stream.number(),
          type,
          Status.ENABLED,
          Math.min(uplink + rtcp, most),
          Math.min(downlink + rtcp, most),
          OptionalLong.empty(),
          OptionalLong.empty(),
          List.of(rtp));
    }
    return new MediaComponent(
        stream.number(),
        type,
        stream.status(),
        Math.min(uplink, most),
        Math.min(downlink, most),
        rr,
        rs,
        List.of(rtp, flow(2, rtcp(stream.ue()), rtcp(stream.far()))));
  }

  private MediaFlow flow(int number, InetSocketAddress ue, InetSocketAddress far)
      throws UnusableSdpException {
    if (!Prefix.ofHost(ueAddress).contains(ue.getAddress())) {
      throw new UnusableSdpException(
          "the phone at "
              + Addresses.text(ueAddress)
              + " asks for media at "
              + Addresses.text(ue.getAddress())
              + ", which is not its address");
    }
    if (far.getAddress().getAddress().length != ueAddress.getAddress().length) {
      throw new UnusableSdpException("one side's media is on IPv4 and the other's on IPv6");
    }
    // The phone's own address is in memory already.
    return new MediaFlow(
        number,
        number == 2,
        ue.getAddress().equals(ueAddress) ? ueAddress : ue.getAddress(),
        ue.getPort(),
        far.getAddress(),
        far.getPort());
  }

  private static InetSocketAddress rtp(MediaDescription side) throws UnusableSdpException {
    return new InetSocketAddress(
        side.address()
            .orElseThrow(() -> new UnusableSdpException("the SDP has no IP address for a stream")),
        side.port());
  }

  private static InetSocketAddress rtcp(MediaDescription side) throws UnusableSdpException {
    int port = side.rtcpPort().orElse(side.port() + 1);
    // A policy function would read port 0 as every port.
    if (port == 0 || port > MAX_PORT) {
      throw new UnusableSdpException("the SDP leaves no port for RTCP");
    }
    return new InetSocketAddress(
        side.rtcpAddress()
            .filter(address -> !address.isAnyLocalAddress())
            .orElse(rtp(side).getAddress()),
        port);
  }

  private static OptionalLong atMost(OptionalLong rate, long most) {
    return rate.isPresent() ? OptionalLong.of(Math.min(rate.getAsLong(), most)) : rate;
  }

  private record Stream(
      int number, MediaDescription ue, MediaDescription far, MediaDescription answer) {
    /** Empty unless it is accepted, and is audio or video over UDP. */
    Optional<MediaComponent.Type> type() {
      if (ue.port() == 0
          || far.port() == 0
          || !ue.media().equals(far.media())
          || answer.protocol().startsWith("TCP")) {
        return Optional.empty();
      }
      return switch (ue.media()) {
        case "audio" -> Optional.of(MediaComponent.Type.AUDIO);
        case "video" -> Optional.of(MediaComponent.Type.VIDEO);
        default -> Optional.empty();
      };
    }

    /** The old way to hold a call (RFC 3264 8.4). */
    boolean lacksAddress() {
      return ue.address().filter(InetAddress::isAnyLocalAddress).isPresent()
          || far.address().filter(InetAddress::isAnyLocalAddress).isPresent();
    }

    Status status() {
      boolean uplink = ue.direction().sends() && far.direction().receives();
      boolean downlink = far.direction().sends() && ue.direction().receives();
      if (uplink) {
        return downlink ? Status.ENABLED : Status.ENABLED_UPLINK;
      }
      return downlink ? Status.ENABLED_DOWNLINK : Status.DISABLED;
    }
  }
}
