package org.sallyport.policy.rx;

import java.net.Inet6Address;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.Stream;
import org.sallyport.core.policy.MediaComponent;
import org.sallyport.core.policy.MediaFlow;
import org.sallyport.core.policy.ServiceInformation;
import org.sallyport.diameter.Avps;
import org.sallyport.policy.FlowDescriptions;

/** Writes an AAR (TS 29.214 5.6.1). */
final class AaRequests {
  private static final int AUDIO = 0;
  private static final int VIDEO = 1;
  private static final int CONTROL = 4;
  private static final int END_USER_SIP_URI = 2;
  private static final int RTCP = 1;
  private static final int AF_SIGNALLING = 2;
  private static final int SEVERAL_DIALOGUES = 1;
  private static final int IPV6_BITS = 128;

  private AaRequests() {}

  /** Open5GS needs the address in every AAR, and PyHSS the Subscription-Id. */
  static void write(ServiceInformation service, boolean isInitial, Avps out) {
    service.components().forEach(component -> write(component, out));
    if (service.severalDialogues()) {
      out.put(RxAvp.SIP_FORKING_INDICATION, SEVERAL_DIALOGUES);
    }
    if (isInitial) {
      Stream.of(SpecificAction.values())
          .forEach(action -> out.put(RxAvp.SPECIFIC_ACTION, action.value));
    }
    service
        .user()
        .ifPresent(
            user ->
                out.putGroup(RxAvp.SUBSCRIPTION_ID)
                    .put(RxAvp.SUBSCRIPTION_ID_TYPE, END_USER_SIP_URI)
                    .put(RxAvp.SUBSCRIPTION_ID_DATA, "sip:" + user.value()));
    byte[] address = service.ueAddress().getAddress();
    if (service.ueAddress() instanceof Inet6Address) {
      out.put(
          RxAvp.FRAMED_IPV6_PREFIX,
          ByteBuffer.allocate(2 + address.length).putShort((short) IPV6_BITS).put(address).array());
    } else {
      out.put(RxAvp.FRAMED_IP_ADDRESS, address);
    }
    // TS 29.214 5.3.23 leaves out the prefix.
    service
        .serviceUrn()
        .ifPresent(urn -> out.put(RxAvp.SERVICE_URN, urn.replaceFirst("(?i)^urn:service:", "")));
  }

  /** Of a Media-Component-Description. */
  static MediaComponent.Type typeOf(Avps description) {
    return switch (description.get(RxAvp.MEDIA_TYPE, Avps::number).intValue()) {
      case AUDIO -> MediaComponent.Type.AUDIO;
      case VIDEO -> MediaComponent.Type.VIDEO;
      default -> MediaComponent.Type.CONTROL;
    };
  }

  private static void write(MediaComponent component, Avps request) {
    Avps out =
        request
            .putGroup(RxAvp.MEDIA_COMPONENT_DESCRIPTION)
            .put(RxAvp.MEDIA_COMPONENT_NUMBER, component.number());
    for (MediaFlow flow : component.flows()) {
      Avps sub = out.putGroup(RxAvp.MEDIA_SUB_COMPONENT).put(RxAvp.FLOW_NUMBER, flow.number());
      FlowDescriptions.of(flow).forEach(filter -> sub.put(RxAvp.FLOW_DESCRIPTION, filter));
      if (flow.isRtcp()) {
        sub.put(RxAvp.FLOW_USAGE, RTCP);
      }
    }
    if (component.type() == MediaComponent.Type.CONTROL) {
      out.putGroup(RxAvp.MEDIA_SUB_COMPONENT)
          .put(RxAvp.FLOW_NUMBER, 0)
          .put(RxAvp.FLOW_USAGE, AF_SIGNALLING);
      out.put(RxAvp.MEDIA_TYPE, CONTROL);
      return;
    }
    out.put(RxAvp.MEDIA_TYPE, component.type() == MediaComponent.Type.AUDIO ? AUDIO : VIDEO)
        .put(RxAvp.MAX_REQUESTED_BANDWIDTH_UL, component.uplink())
        .put(RxAvp.MAX_REQUESTED_BANDWIDTH_DL, component.downlink())
        .put(
            RxAvp.FLOW_STATUS, List.of(MediaComponent.Status.values()).indexOf(component.status()));
    component.rs().ifPresent(rate -> out.put(RxAvp.RS_BANDWIDTH, rate));
    component.rr().ifPresent(rate -> out.put(RxAvp.RR_BANDWIDTH, rate));
  }
}
