package org.sallyport.policy.n5;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.net.Inet6Address;
import java.util.List;
import org.sallyport.api.Json;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.policy.MediaComponent;
import org.sallyport.core.policy.MediaFlow;
import org.sallyport.core.policy.ServiceInformation;
import org.sallyport.policy.FlowDescriptions;

/** Writes the JSON of an application session (TS 29.514 5.6.2). */
final class AppSessionBodies {
  static final String FAILED_ALLOCATION = "FAILED_RESOURCES_ALLOCATION";

  /** Feature 5, IMS_SBI (TS 29.514 5.8). */
  private static final String FEATURES = "10";

  private AppSessionBodies() {}

  static String create(ServiceInformation service, String notifUri) {
    ObjectNode context = JsonNodeFactory.instance.objectNode();
    ObjectNode data = context.putObject("ascReqData");
    data.put(
        service.ueAddress() instanceof Inet6Address ? "ueIpv6" : "ueIpv4",
        Addresses.text(service.ueAddress()));
    data.put("notifUri", notifUri).put("suppFeat", FEATURES);
    service.serviceUrn().ifPresent(urn -> data.put("servUrn", urn));
    data.putObject("evSubsc")
        .put("notifUri", notifUri)
        .putArray("events")
        .addObject()
        .put("event", FAILED_ALLOCATION);
    write(service.components(), data);
    return Json.write(context);
  }

  /** A JSON merge patch (RFC 7396), in which null removes an entry. */
  static String update(ServiceInformation service) {
    ObjectNode patch = JsonNodeFactory.instance.objectNode();
    ObjectNode data = patch.putObject("ascReqData");
    write(service.components(), data);
    data.put("sipForkInd", service.severalDialogues() ? "SEVERAL_DIALOGUES" : "SINGLE_DIALOGUE");
    return Json.write(patch);
  }

  private static void write(List<MediaComponent> components, ObjectNode data) {
    ObjectNode all = data.putObject("medComponents");
    for (MediaComponent component : components) {
      String number = Integer.toString(component.number());
      if (component.status() == MediaComponent.Status.REMOVED) {
        all.putNull(number);
      } else {
        write(component, all.putObject(number));
      }
    }
  }

  private static void write(MediaComponent component, ObjectNode out) {
    out.put("medCompN", component.number()).put("medType", component.type().name());
    ObjectNode flows = out.putObject("medSubComps");
    if (component.type() == MediaComponent.Type.CONTROL) {
      flows.putObject("0").put("fNum", 0).put("flowUsage", "AF_SIGNALLING");
      return;
    }
    out.put("fStatus", component.status().name().replace('_', '-'))
        .put("marBwUl", bitRate(component.uplink()))
        .put("marBwDl", bitRate(component.downlink()));
    component.rr().ifPresent(rate -> out.put("rrBw", bitRate(rate)));
    component.rs().ifPresent(rate -> out.put("rsBw", bitRate(rate)));
    for (MediaFlow flow : component.flows()) {
      ObjectNode sub = flows.putObject(Integer.toString(flow.number())).put("fNum", flow.number());
      FlowDescriptions.of(flow).forEach(sub.putArray("fDescs")::add);
      if (flow.isRtcp()) {
        sub.put("flowUsage", "RTCP");
      }
    }
  }

  /** TS 29.571 5.5.2. */
  private static String bitRate(long rate) {
    return rate + " bps";
  }
}
