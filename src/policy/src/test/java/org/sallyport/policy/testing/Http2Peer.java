package org.sallyport.policy.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.undertow.Undertow;
import io.undertow.UndertowOptions;
import io.undertow.server.HttpServerExchange;
import io.undertow.util.Headers;
import io.undertow.util.Protocols;
import io.undertow.util.SameThreadExecutor;
import io.undertow.util.StatusCodes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sallyport.core.net.Addresses;

/**
 * A network function on Undertow's plain API: it takes HTTP/2 with prior knowledge, and posts it.
 */
public final class Http2Peer implements AutoCloseable {
  private final Undertow server;

  /** A response's status, Location and body. */
  public record Reply(int status, String location, String body) {}

  /** Answers a request by its method, path and body. */
  @FunctionalInterface
  public interface Service {
    CompletableFuture<Reply> serve(String method, String path, String body);
  }

  public Http2Peer(InetSocketAddress address, Service service) {
    server =
        Undertow.builder()
            .addHttpListener(address.getPort(), Addresses.text(address.getAddress()))
            .setServerOption(UndertowOptions.ENABLE_HTTP2, true)
            .setIoThreads(1)
            .setWorkerThreads(1)
            .setDirectBuffers(false)
            .setHandler(exchange -> handle(exchange, service))
            .build();
    server.start();
  }

  public int port() {
    return ((InetSocketAddress) server.getListenerInfo().get(0).getAddress()).getPort();
  }

  private static void handle(HttpServerExchange exchange, Service service) {
    if (!exchange.getProtocol().equals(Protocols.HTTP_2_0)) {
      exchange.setStatusCode(StatusCodes.HTTP_VERSION_NOT_SUPPORTED);
      return;
    }
    exchange
        .getRequestReceiver()
        .receiveFullString(
            (any, body) ->
                exchange.dispatch(
                    SameThreadExecutor.INSTANCE,
                    () ->
                        service
                            .serve(
                                exchange.getRequestMethod().toString(),
                                exchange.getRequestPath(),
                                body)
                            .thenAcceptAsync(
                                reply -> send(exchange, reply), exchange.getIoThread())));
  }

  private static void send(HttpServerExchange exchange, Reply reply) {
    if (!reply.location().isEmpty()) {
      exchange.getResponseHeaders().put(Headers.LOCATION, reply.location());
    }
    exchange.setStatusCode(reply.status());
    if (reply.body().isEmpty()) {
      exchange.endExchange();
    } else {
      exchange.getResponseHeaders().put(Headers.CONTENT_TYPE, "application/json");
      exchange.getResponseSender().send(reply.body());
    }
  }

  /** Through curl, which shares no code with the product's client. An empty body is left out. */
  public static Reply post(String uri, String json) {
    List<String> command =
        new ArrayList<>(
            List.of(
                "curl",
                "-si",
                "--noproxy",
                "*",
                "-m",
                "20",
                "--http2-prior-knowledge",
                "-X",
                "POST",
                uri));
    if (!json.isEmpty()) {
      command.addAll(List.of("-H", "content-type: application/json", "-d", json));
    }
    try {
      Process curl = new ProcessBuilder(command).redirectErrorStream(true).start();
      String[] parts =
          new String(curl.getInputStream().readAllBytes(), StandardCharsets.UTF_8)
              .split("\r\n\r\n", 2);
      Matcher location = Pattern.compile("(?m)^location: (\\S+)").matcher(parts[0]);
      assertThat(parts[0]).as("the answer to POST %s", uri).startsWith("HTTP/2 ");
      return new Reply(
          Integer.parseInt(parts[0].substring(7, 10)),
          location.find() ? location.group(1) : "",
          parts[1]);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    server.stop();
  }
}
