package org.sallyport.policy.n5;

import com.fasterxml.jackson.databind.JsonNode;
import io.undertow.Undertow;
import io.undertow.UndertowOptions;
import io.undertow.connector.ByteBufferPool;
import io.undertow.server.HttpHandler;
import io.undertow.server.HttpServerExchange;
import io.undertow.util.Methods;
import io.undertow.util.StatusCodes;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.sallyport.api.Json;
import org.sallyport.core.history.Event;
import org.sallyport.core.history.History;
import org.sallyport.core.history.Packet;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.policy.BearerLoss;
import org.sallyport.core.policy.PolicyListener;
import org.sallyport.core.policy.PolicySessionKey;
import org.xnio.Options;
import org.xnio.XnioWorker;

/**
 * Takes the PCF's requests (TS 29.514 4.2.5). They may come through an SCP, so what admits one is
 * the key in its path, which only the PCF has been told.
 */
final class N5Callbacks implements HttpHandler {
  static final int MAX_BODY_OCTETS = 16 * 1024;
  static final int MAX_CONNECTIONS = 64;

  private static final Pattern PATH = Pattern.compile("/n5/([0-9a-f]+)/(terminate|notify)");
  private static final int IDLE_MS = 60_000;

  private final PolicyListener listener;
  private final History history;

  private N5Callbacks(PolicyListener listener, History history) {
    this.listener = listener;
    this.history = history;
  }

  static String uriOf(InetSocketAddress local, PolicySessionKey key) {
    return "http://" + Addresses.hostPort(local) + "/n5/" + key;
  }

  static Undertow listen(
      InetSocketAddress local,
      XnioWorker worker,
      ByteBufferPool buffers,
      PolicyListener listener,
      History history)
      throws IOException {
    Undertow server =
        Undertow.builder()
            .addHttpListener(local.getPort(), Addresses.text(local.getAddress()))
            .setWorker(worker)
            .setByteBufferPool(buffers)
            .setSocketOption(Options.CONNECTION_HIGH_WATER, MAX_CONNECTIONS)
            .setSocketOption(Options.CONNECTION_LOW_WATER, MAX_CONNECTIONS)
            .setServerOption(UndertowOptions.ENABLE_HTTP2, true)
            .setServerOption(UndertowOptions.HTTP2_SETTINGS_MAX_CONCURRENT_STREAMS, 256)
            .setServerOption(UndertowOptions.MAX_HEADER_SIZE, MAX_BODY_OCTETS)
            .setServerOption(UndertowOptions.MAX_ENTITY_SIZE, (long) MAX_BODY_OCTETS)
            .setServerOption(UndertowOptions.IDLE_TIMEOUT, IDLE_MS)
            .setServerOption(UndertowOptions.REQUEST_PARSE_TIMEOUT, IDLE_MS)
            .setHandler(new N5Callbacks(listener, history))
            .build();
    try {
      server.start();
    } catch (RuntimeException e) {
      throw new IOException(
          "Cannot listen on TCP " + Addresses.hostPort(local) + " for the PCF. Change n5-port.", e);
    }
    return server;
  }

  @Override
  public void handleRequest(HttpServerExchange exchange) {
    Matcher path = PATH.matcher(exchange.getRequestPath());
    Optional<PolicySessionKey> key =
        path.matches() && exchange.getRequestMethod().equals(Methods.POST)
            ? PolicySessionKey.tryParse(path.group(1))
            : Optional.empty();
    Optional<String> who = key.flatMap(listener::whose);
    if (who.isEmpty()) {
      exchange.setStatusCode(StatusCodes.NOT_FOUND);
      return;
    }
    exchange
        .getRequestReceiver()
        .receiveFullString(
            (any, body) -> {
              record(exchange, who.get(), path.group(2), body);
              exchange.setStatusCode(StatusCodes.NO_CONTENT).endExchange();
              Optional<BearerLoss> loss =
                  path.group(2).equals("notify")
                      ? lossIn(body)
                      : Optional.of(BearerLoss.ofAll("the PCF asked to terminate"));
              loss.ifPresent(it -> listener.bearerLost(key.orElseThrow(), it));
            },
            (any, fault) -> exchange.setStatusCode(StatusCodes.BAD_REQUEST).endExchange(),
            StandardCharsets.UTF_8);
  }

  private void record(HttpServerExchange exchange, String who, String operation, String body) {
    HttpMessage request =
        new HttpMessage.Request("POST", "/n5/KEY/" + operation, "application/json", body);
    history.add(
        who,
        Event.Kind.FROM_POLICY,
        "POST /" + operation,
        "",
        Optional.of(
            new Packet(
                "http",
                true,
                exchange.getSourceAddress(),
                exchange.getDestinationAddress(),
                request.octets())));
  }

  private static Optional<BearerLoss> lossIn(String notification) {
    try {
      for (JsonNode event : Json.read(notification, JsonNode.class).path("evNotifs")) {
        if (event.path("event").asText().equals(AppSessionBodies.FAILED_ALLOCATION)) {
          return Optional.of(
              new BearerLoss(
                  "the PCF reported " + AppSessionBodies.FAILED_ALLOCATION,
                  event.path("flows").findValues("medCompN").stream()
                      .map(JsonNode::asInt)
                      .collect(Collectors.toSet())));
        }
      }
      return Optional.empty();
    } catch (IOException notJson) {
      return Optional.empty(); // The ladder and the trace show it.
    }
  }
}
