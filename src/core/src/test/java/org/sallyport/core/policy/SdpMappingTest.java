package org.sallyport.core.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.policy.MediaComponent.Status;
import org.sallyport.core.policy.MediaComponent.Type;
import org.sallyport.core.sdp.MediaDescription;
import org.sallyport.core.sdp.SdpParser;
import org.sallyport.core.sdp.UnusableSdpException;

/** TS 29.213 6.2. In the SDP here, a bar stands for a line break. */
class SdpMappingTest {
  private static final String UE = "c=IN IP4 10.46.0.2|m=audio 5000 RTP/AVP 0";
  private static final String FAR = "c=IN IP4 192.0.2.9|m=audio 7000 RTP/AVP 0";

  private final SdpMapping mapping =
      new SdpMapping(Addresses.parse("10.46.0.2"), 256_000, 2_000_000);

  @Test
  void eachDirectionGetsTheRateThatItsReceiverNamesAndRtcpThatOfTheAnswer() throws Exception {
    MediaComponent audio =
        only(UE + "|b=AS:41|b=RR:1|a=rtcp:5009", FAR + "|b=AS:30|b=RR:2000|b=RS:600");

    assertThat(List.of(audio.downlink(), audio.uplink())).containsExactly(41_000L, 30_000L);
    assertThat(audio.rr()).hasValue(2000);
    assertThat(audio.rs()).hasValue(600);
    assertThat(audio.flows())
        .containsExactly(
            new MediaFlow(1, false, at("10.46.0.2", 5000), at("192.0.2.9", 7000)),
            new MediaFlow(2, true, at("10.46.0.2", 5009), at("192.0.2.9", 7001)));
  }

  @ParameterizedTest
  @CsvSource({
    "sendrecv, sendrecv, ENABLED",
    "sendonly, recvonly, ENABLED_UPLINK",
    "sendrecv, sendonly, ENABLED_DOWNLINK",
    "sendonly, inactive, DISABLED"
  })
  void theStatusFollowsBothDirections(String ue, String far, Status status) throws Exception {
    assertThat(only("a=" + ue + "|" + UE, FAR + "|a=" + far).status()).isEqualTo(status);
  }

  @Test
  void agreedRtcpMuxMakesOneFlowThatAHoldLeavesOpen() throws Exception {
    MediaComponent audio = only(UE + "|b=AS:40|a=rtcp-mux|a=inactive", FAR + "|a=rtcp-mux");

    assertThat(audio.flows()).hasSize(1);
    assertThat(audio.status()).isEqualTo(Status.ENABLED);
    assertThat(audio.uplink()).isEqualTo(42_000);
    assertThat(only(UE + "|a=rtcp-mux", FAR).flows()).hasSize(2);
  }

  @Test
  void audioComesFirstAndKeepsItsNumberAndOtherStreamsGetNothing() throws Exception {
    String streams =
        "|m=text 1 RTP/AVP 1|m=video 0 RTP/AVP 9|m=video 3 RTP/AVP 9|m=audio 5 RTP/AVP 0|m=audio 7 RTP/AVP 0";

    assertThat(components("c=IN IP4 10.46.0.2" + streams, "c=IN IP4 192.0.2.9" + streams))
        .extracting(component -> component.type() + " " + component.number())
        .containsExactly(Type.AUDIO + " 4", Type.VIDEO + " 3");
  }

  @Test
  void aHoldByTheUnspecifiedAddressKeepsTheFilters() throws Exception {
    MediaComponent before = only(UE, FAR);

    assertThat(
            mapping.components(
                sdp(UE), sdp(FAR.replace("192.0.2.9", "0.0.0.0")), true, List.of(before)))
        .containsExactly(before.with(Status.DISABLED));
  }

  @Test
  void aPhoneOnIpv6MayUseAnyAddressOfItsPrefix() throws Exception {
    SdpMapping ipv6 = new SdpMapping(Addresses.parse("2001:db8:1::1"), 256_000, 2_000_000);
    List<MediaDescription> far = sdp("c=IN IP6 2001:db8:9::9|m=audio 7000 RTP/AVP 0");

    assertThat(
            ipv6.components(
                sdp("c=IN IP6 2001:db8:1::77|m=audio 2 RTP/AVP 0"), far, true, List.of()))
        .hasSize(1);
    assertThatThrownBy(
            () ->
                ipv6.components(
                    sdp("c=IN IP6 2001:db8:1:1::1|m=audio 2 RTP/AVP 0"), far, true, List.of()))
        .hasMessageContaining("not its address");
  }

  @ParameterizedTest
  @CsvSource({
    "|a=rtcp:5001 IN IP4 10.46.0.3, '', not its address",
    "|a=rtcp:0, '', no port for RTCP",
    "|c=IN IP4 phone.example, '', no IP address",
    "'', |c=IN IP6 2001:db8::9, IPv4 and the other's on IPv6",
    "'', |m=video 65536 RTP/AVP 9, malformed port"
  })
  void whatCannotBecomeAFilterIsNamed(String ue, String far, String why) {
    assertThatThrownBy(() -> components(UE + ue, FAR + far))
        .isInstanceOf(UnusableSdpException.class)
        .hasMessageContaining(why);
  }

  @Test
  void sdpPastTheLimitIsNotRead() {
    assertThatThrownBy(() -> sdp(UE + "|a=" + "x".repeat(SdpParser.MAX_OCTETS)))
        .hasMessageContaining("longer than 16384");
  }

  private MediaComponent only(String ue, String far) throws UnusableSdpException {
    List<MediaComponent> components = components(ue, far);
    assertThat(components).hasSize(1);
    return components.get(0);
  }

  private List<MediaComponent> components(String offer, String answer) throws UnusableSdpException {
    return mapping.components(sdp(offer), sdp(answer), false, List.of());
  }

  private static List<MediaDescription> sdp(String lines) throws UnusableSdpException {
    return SdpParser.parse(("v=0|" + lines).replace("|", "\r\n").getBytes(StandardCharsets.UTF_8));
  }

  private static InetSocketAddress at(String address, int port) {
    return new InetSocketAddress(Addresses.parse(address), port);
  }
}
