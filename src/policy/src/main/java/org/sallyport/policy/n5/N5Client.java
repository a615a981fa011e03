package org.sallyport.policy.n5;

import io.undertow.Undertow;
import io.undertow.connector.ByteBufferPool;
import io.undertow.server.DefaultByteBufferPool;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.sallyport.core.history.Event;
import org.sallyport.core.history.History;
import org.sallyport.core.history.Packet;
import org.sallyport.core.net.PeerStatus;
import org.sallyport.core.policy.PolicyAnswer;
import org.sallyport.core.policy.PolicyAnswer.Outcome;
import org.sallyport.core.policy.PolicyFunction;
import org.sallyport.core.policy.PolicyInterface;
import org.sallyport.core.policy.PolicyListener;
import org.sallyport.core.policy.PolicySession;
import org.sallyport.core.policy.PolicySessionKey;
import org.sallyport.core.policy.ServiceInformation;
import org.sallyport.core.time.Scheduler;
import org.sallyport.core.time.TimeSource;
import org.sallyport.policy.AnswerDeadline;
import org.xnio.Xnio;
import org.xnio.XnioWorker;

/** The P-CSCF as a consumer of a PCF's Npcf_PolicyAuthorization service (TS 29.514 4.2). */
public final class N5Client implements PolicyFunction {
  private static final String SESSIONS = "/npcf-policyauthorization/v1/app-sessions";

  /** Only the last segment is used, so that no answer can send us to another host or path. */
  private static final Pattern LOCATION =
      Pattern.compile(".*/app-sessions/([A-Za-z0-9_~%:@=-][A-Za-z0-9._~%:@=-]{0,511})");

  private static final Pattern CAUSE = Pattern.compile("\"cause\"\\s*:\\s*\"([A-Z_]{1,64})\"");
  private static final int BUFFER_OCTETS = 16 * 1024 + 64;

  private final InetSocketAddress callback;
  private final History history;
  private final XnioWorker worker;
  private final ByteBufferPool buffers = new DefaultByteBufferPool(false, BUFFER_OCTETS, 32, 0);
  private final Undertow callbacks;
  private final Scheduler dialler;
  private final AnswerDeadline deadline;
  private final Http2Client http;

  private N5Client(
      InetSocketAddress pcf,
      InetSocketAddress callback,
      PolicyListener listener,
      TimeSource time,
      History history,
      XnioWorker worker)
      throws IOException {
    this.callback = callback;
    this.history = history;
    this.worker = worker;
    callbacks = N5Callbacks.listen(callback, worker, buffers, listener, history);
    dialler = time.newScheduler("n5-connection");
    deadline = new AnswerDeadline(time.newScheduler("n5-deadline"), "PCF");
    http = new Http2Client(pcf, worker, buffers, time, dialler);
  }

  /**
   * Returns at once, whether or not the PCF is there.
   *
   * @param callback where the PCF reaches us
   * @throws IOException if that cannot be bound
   */
  public static N5Client start(
      InetSocketAddress pcf,
      InetSocketAddress callback,
      PolicyListener listener,
      TimeSource time,
      History history)
      throws IOException {
    XnioWorker worker =
        Xnio.getInstance(Undertow.class.getClassLoader())
            .createWorkerBuilder()
            .setWorkerName("n5")
            .setWorkerIoThreads(1)
            .setCoreWorkerPoolSize(1)
            .setMaxWorkerPoolSize(1)
            .build();
    try {
      return new N5Client(pcf, callback, listener, time, history, worker);
    } catch (IOException e) {
      worker.shutdown();
      throw e;
    }
  }

  @Override
  public PolicyInterface via() {
    return PolicyInterface.N5;
  }

  @Override
  public CompletableFuture<PolicyAnswer> open(PolicySessionKey key, ServiceInformation service) {
    String body = AppSessionBodies.create(service, N5Callbacks.uriOf(callback, key));
    Function<String, PolicySession> session =
        path -> new PolicySession(key, via(), path, service.user(), service.ueAddress());
    return send(
        session.apply(SESSIONS),
        new HttpMessage.Request("POST", SESSIONS, "application/json", body),
        describe(service),
        response -> {
          PolicyAnswer answer = answerOf(response, Outcome.UNKNOWN_ADDRESS);
          Matcher location = LOCATION.matcher(response.location());
          if (answer.isGranted() && !location.matches()) {
            return PolicyAnswer.of(Outcome.REFUSED, answer.detail() + " with no usable Location");
          }
          return answer.isGranted()
              ? answer.opening(session.apply(SESSIONS + "/" + location.group(1)))
              : answer;
        });
  }

  @Override
  public CompletableFuture<PolicyAnswer> modify(PolicySession session, ServiceInformation service) {
    return send(
        session,
        new HttpMessage.Request(
            "PATCH",
            session.handle(),
            "application/merge-patch+json",
            AppSessionBodies.update(service)),
        describe(service),
        response -> answerOf(response, Outcome.UNKNOWN_SESSION));
  }

  @Override
  public CompletableFuture<PolicyAnswer> close(PolicySession session) {
    return send(
        session,
        new HttpMessage.Request("POST", session.handle() + "/delete", "", ""),
        "delete",
        response -> answerOf(response, Outcome.UNKNOWN_SESSION));
  }

  private CompletableFuture<PolicyAnswer> send(
      PolicySession session,
      HttpMessage.Request request,
      String purpose,
      Function<HttpMessage.Response, PolicyAnswer> reader) {
    record(session, request, request.method(), purpose);
    return deadline.await(
        http.send(request)
            .handle(
                (response, failure) -> {
                  if (failure instanceof Http2Client.NotSentException notSent) {
                    return PolicyAnswer.of(
                        Outcome.UNREACHABLE, String.valueOf(notSent.getMessage()));
                  }
                  if (failure != null) {
                    return PolicyAnswer.of(Outcome.SILENT, "the PCF broke off before its answer");
                  }
                  record(session, response, response.status() + " (" + request.method() + ")", "");
                  return reader.apply(response);
                }),
        this::close);
  }

  /** The key admits a request to our callback, so a trace does not hold it. */
  private void record(PolicySession session, HttpMessage message, String text, String detail) {
    boolean isOurs = message instanceof HttpMessage.Request;
    String key = session.key().text();
    byte[] masked =
        new String(message.octets(), StandardCharsets.UTF_8)
            .replace(key, "x".repeat(key.length()))
            .getBytes(StandardCharsets.UTF_8);
    http.ends()
        .ifPresent(
            ends ->
                history.add(
                    session.who(),
                    isOurs ? Event.Kind.TO_POLICY : Event.Kind.FROM_POLICY,
                    text,
                    detail,
                    Optional.of(
                        new Packet(
                            "http",
                            true,
                            ends.get(isOurs ? 0 : 1),
                            ends.get(isOurs ? 1 : 0),
                            masked))));
  }

  private static String describe(ServiceInformation service) {
    return service.components().stream()
        .map(component -> component.type().word())
        .collect(Collectors.joining(", "));
  }

  /**
   * @param unknown what 404 means for this request
   */
  private static PolicyAnswer answerOf(HttpMessage.Response response, Outcome unknown) {
    Matcher found = CAUSE.matcher(response.body());
    String cause = response.status() >= 300 && found.find() ? found.group(1) : "";
    Outcome outcome =
        switch (response.status()) {
          case 200, 201, 204 -> Outcome.GRANTED;
          case 403 -> Outcome.NOT_AUTHORIZED;
          case 404 -> unknown;
          case 429, 503 -> Outcome.UNREACHABLE;
          // TS 29.514 4.2.2.2 has a 500 where Open5GS has its 404.
          default ->
              cause.equals("PDU_SESSION_NOT_AVAILABLE") ? Outcome.UNKNOWN_ADDRESS : Outcome.REFUSED;
        };
    return PolicyAnswer.of(
        outcome, ("the PCF answered " + response.status() + " " + cause).strip());
  }

  @Override
  public PeerStatus status() {
    return http.status();
  }

  @Override
  public void close() {
    dialler.close();
    callbacks.stop();
    worker.shutdown();
    try {
      worker.awaitTermination(5, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    deadline.timer().close();
    buffers.close();
  }
}
