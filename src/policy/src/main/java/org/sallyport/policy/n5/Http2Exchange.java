package org.sallyport.policy.n5;

import io.undertow.client.ClientCallback;
import io.undertow.client.ClientConnection;
import io.undertow.client.ClientExchange;
import io.undertow.client.ClientRequest;
import io.undertow.client.ClientResponse;
import io.undertow.util.Headers;
import io.undertow.util.HttpString;
import io.undertow.util.StringWriteChannelListener;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.xnio.IoUtils;
import org.xnio.channels.StreamSourceChannel;

/** One request on an HTTP/2 connection. Only the connection's thread uses it. */
final class Http2Exchange implements ClientCallback<ClientExchange> {
  static final int MAX_BODY_OCTETS = 64 * 1024;

  final CompletableFuture<HttpMessage.Response> result = new CompletableFuture<>();
  final long queuedNanos;

  private final HttpMessage.Request request;
  private final ByteArrayOutputStream body = new ByteArrayOutputStream(0);

  Http2Exchange(HttpMessage.Request request, long queuedNanos) {
    this.request = request;
    this.queuedNanos = queuedNanos;
  }

  void send(ClientConnection connection, String authority) {
    ClientRequest head =
        new ClientRequest().setMethod(new HttpString(request.method())).setPath(request.path());
    // TS 29.500 5.2.2.2: User-Agent begins with the type of the network function.
    head.getRequestHeaders().put(Headers.HOST, authority).put(Headers.USER_AGENT, "AF");
    if (!request.body().isEmpty()) {
      head.getRequestHeaders()
          .put(Headers.CONTENT_TYPE, request.contentType())
          .put(Headers.CONTENT_LENGTH, request.body().getBytes(StandardCharsets.UTF_8).length);
    }
    connection.sendRequest(head, this);
  }

  @Override
  public void completed(ClientExchange exchange) {
    exchange.setResponseListener(
        new ClientCallback<>() {
          @Override
          public void completed(ClientExchange answered) {
            StreamSourceChannel source = answered.getResponseChannel();
            source.getReadSetter().set(any -> read(answered));
            source.resumeReads();
            read(answered);
          }

          @Override
          public void failed(IOException e) {
            result.completeExceptionally(e);
          }
        });
    if (!request.body().isEmpty()) {
      new StringWriteChannelListener(request.body(), StandardCharsets.UTF_8)
          .setup(exchange.getRequestChannel());
    }
  }

  @Override
  public void failed(IOException e) {
    result.completeExceptionally(e);
  }

  private void read(ClientExchange exchange) {
    StreamSourceChannel source = exchange.getResponseChannel();
    ByteBuffer buffer = ByteBuffer.allocate(4096);
    try {
      int count = source.read(buffer);
      for (; count > 0 && body.size() <= MAX_BODY_OCTETS; count = source.read(buffer.clear())) {
        body.write(buffer.array(), 0, count);
      }
      if (count != 0) {
        // The status and Location say all that we need, so a huge body is only cut off.
        IoUtils.safeClose(source);
        ClientResponse head = exchange.getResponse();
        result.complete(
            new HttpMessage.Response(
                head.getResponseCode(),
                Objects.requireNonNullElse(
                    head.getResponseHeaders().getFirst(Headers.LOCATION), ""),
                body.toString(StandardCharsets.UTF_8)));
      }
    } catch (IOException e) {
      IoUtils.safeClose(source);
      result.completeExceptionally(e);
    }
  }
}
