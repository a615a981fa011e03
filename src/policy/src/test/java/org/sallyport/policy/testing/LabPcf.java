package org.sallyport.policy.testing;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.sallyport.api.Json;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.policy.MediaComponent;
import org.sallyport.policy.LabPolicy;
import org.sallyport.policy.LabPolicy.Session;
import org.sallyport.policy.testing.Http2Peer.Reply;

/** The N5 side of a {@link LabPolicy}. It answers as Open5GS 2.7.7's PCF does. */
public final class LabPcf implements AutoCloseable {
  private static final String SESSIONS = "/npcf-policyauthorization/v1/app-sessions";
  private static final AtomicLong IDS = new AtomicLong();

  private final LabPolicy policy;
  private final Http2Peer peer;
  private volatile CompletableFuture<?> pause = CompletableFuture.completedFuture(true);

  public LabPcf(LabPolicy policy, InetSocketAddress address) {
    this.policy = policy;
    peer =
        new Http2Peer(
            address, (method, path, body) -> pause.thenApply(any -> serve(method, path, body)));
  }

  public int port() {
    return peer.port();
  }

  /** Requests from now on wait until this completes. */
  public void pauseUntil(CompletableFuture<?> end) {
    pause = end;
  }

  /** Gives the status. Like Open5GS's, the request has no body. */
  public int terminate(Session session) {
    return Http2Peer.post(session.af() + "/terminate", "").status();
  }

  public int reportFailedAllocation(Session session, int component) {
    String notification =
        """
        {"evSubsUri": "%s/%s/events-subscription",
         "evNotifs": [{"event": "FAILED_RESOURCES_ALLOCATION", "flows": [{"medCompN": %d}]}]}""";
    return Http2Peer.post(
            session.af() + "/notify", notification.formatted(SESSIONS, session.id(), component))
        .status();
  }

  private Reply serve(String method, String path, String body) {
    String[] rest = path.substring(SESSIONS.length()).split("/", -1);
    if (rest.length == 3) {
      return status(policy.close(rest[1]) ? 204 : 404);
    }
    JsonNode data = parse(body).path("ascReqData");
    if (!data.has("medComponents")) {
      return status(400);
    }
    if (method.equals("PATCH")) {
      return policy
          .session(rest[1])
          .map(
              old ->
                  provide(
                      old.id(),
                      old.af(),
                      old.address(),
                      old.serviceUrn(),
                      data,
                      new Reply(200, "", body)))
          .orElse(status(404));
    }
    String id = Long.toString(IDS.incrementAndGet());
    return provide(
        id,
        data.required("notifUri").asText(),
        Addresses.parse(data.path(data.has("ueIpv4") ? "ueIpv4" : "ueIpv6").asText()),
        data.path("servUrn").asText(""),
        data,
        new Reply(201, "http://pcf.lab.test" + SESSIONS + "/" + id, body));
  }

  private Reply provide(
      String id, String af, InetAddress address, String urn, JsonNode data, Reply granted) {
    List<LabPolicy.Component> components = new ArrayList<>();
    for (JsonNode component : data.get("medComponents")) {
      if (!component.isNull()) {
        components.add(read(component));
      }
    }
    boolean several = data.path("sipForkInd").asText().equals("SEVERAL_DIALOGUES");
    return switch (policy.provide(new Session(id, af, address, components, several, urn))) {
      case GRANTED -> granted;
      case UNKNOWN_ADDRESS -> status(404);
      case NOT_AUTHORIZED -> status(403);
      default -> status(500);
    };
  }

  private static LabPolicy.Component read(JsonNode component) {
    List<String> filters = new ArrayList<>();
    component
        .findValues("fDescs")
        .forEach(flow -> flow.forEach(filter -> filters.add(filter.asText())));
    return new LabPolicy.Component(
        component.required("medCompN").asInt(),
        MediaComponent.Type.valueOf(component.required("medType").asText()),
        MediaComponent.Status.valueOf(
            component.path("fStatus").asText("ENABLED").replace('-', '_')),
        Long.parseLong(component.path("marBwUl").asText("0").replace(" bps", "")),
        Long.parseLong(component.path("marBwDl").asText("0").replace(" bps", "")),
        filters);
  }

  private static JsonNode parse(String body) {
    try {
      return Json.read(body, JsonNode.class);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Reply status(int status) {
    return new Reply(status, "", status == 204 ? "" : "{\"status\": " + status + "}");
  }

  @Override
  public void close() {
    peer.close();
  }
}
