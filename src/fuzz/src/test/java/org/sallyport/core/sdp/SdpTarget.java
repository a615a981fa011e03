package org.sallyport.core.sdp;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.policy.MediaComponent;
import org.sallyport.core.policy.MediaFlow;
import org.sallyport.core.policy.SdpMapping;
import org.sallyport.fuzz.Target;

/** A phone's SDP, and the bearer that it would get for it. */
public final class SdpTarget implements Target {
  private static final InetAddress PHONE = Addresses.parse("10.46.0.2");
  private static final long MAX_AUDIO = 256_000;
  private static final long MAX_VIDEO = 2_000_000;
  private static final String HEAD =
      "v=0\r\no=- 1 1 IN IP4 10.46.0.2\r\ns=-\r\nc=IN IP4 10.46.0.2\r\n";
  private static final String FAR =
      "v=0\nc=IN IP4 192.0.2.9\nm=audio 7000 RTP/AVP 0\na=rtcp-mux\nm=video 7002 RTP/AVP 99\n";

  @Override
  public List<byte[]> seeds() {
    return Target.utf8(
        HEAD + "m=audio 50000 RTP/AVP 104\r\nb=AS:41\r\nb=RS:600\r\nb=RR:2000\r\na=sendonly\r\n",
        HEAD
            + "m=audio 50000 RTP/AVP 0\r\na=rtcp:50009 IN IP4 10.46.0.2\r\nm=video 65534 RTP/AVPF 99\r\nb=AS:9999\r\n",
        HEAD
            + "a=inactive\r\nm=audio 9/2 RTP/AVP 0\r\nc=IN IP4 10.46.0.2\r\na=rtcp-mux\r\nb=AS:256\r\n");
  }

  @Override
  public boolean check(byte[] input) {
    List<MediaComponent> components;
    try {
      List<MediaDescription> streams = SdpParser.parse(input);
      String unix = new String(input, StandardCharsets.ISO_8859_1).replaceAll("\r\n?", "\n");
      assertThat(SdpParser.parse(unix.getBytes(StandardCharsets.ISO_8859_1))).isEqualTo(streams);
      components =
          new SdpMapping(PHONE, MAX_AUDIO, MAX_VIDEO)
              .components(
                  streams, SdpParser.parse(FAR.getBytes(StandardCharsets.UTF_8)), true, List.of());
    } catch (UnusableSdpException refused) {
      return false;
    }
    assertThat(components).extracting(MediaComponent::type).doesNotHaveDuplicates();
    for (MediaComponent component : components) {
      long most = component.type() == MediaComponent.Type.AUDIO ? MAX_AUDIO : MAX_VIDEO;
      assertThat(List.of(component.uplink(), component.downlink()))
          .allMatch(rate -> rate >= 0 && rate <= most);
      assertThat(component.rr().orElse(0) + component.rs().orElse(0)).isBetween(0L, most / 10);
      for (MediaFlow flow : component.flows()) {
        assertThat(flow.ue().getAddress()).isEqualTo(PHONE);
        assertThat(flow.ue().getPort()).isPositive();
      }
    }
    return true;
  }
}
