package org.sallyport.policy.rx;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.sallyport.core.policy.MediaComponent;
import org.sallyport.core.time.TimeSource;
import org.sallyport.diameter.Answer;
import org.sallyport.diameter.Avps;
import org.sallyport.diameter.BaseAvp;
import org.sallyport.diameter.DiameterIdentity;
import org.sallyport.diameter.DiameterServer;
import org.sallyport.diameter.Request;
import org.sallyport.diameter.Result;
import org.sallyport.policy.LabPolicy;
import org.sallyport.policy.LabPolicy.Session;

/** The Rx side of a {@link LabPolicy}, for demos, benchmarks and tests. */
public final class LabPcrf implements AutoCloseable {
  private static final DiameterIdentity IDENTITY =
      new DiameterIdentity("pcrf.localdomain", "localdomain");
  private static final int BEARER_RELEASED = 0;

  private final LabPolicy policy;
  private final DiameterServer<RxCommand> server;
  private volatile CompletableFuture<?> pause = CompletableFuture.completedFuture(true);

  public LabPcrf(LabPolicy policy, InetSocketAddress address) throws IOException {
    this.policy = policy;
    server =
        DiameterServer.start(
            RxApplication.RX,
            new DiameterServer.Options(IDENTITY, address, any -> true, Duration.ofSeconds(10)),
            (command, request) -> pause.thenApply(any -> Answer.of(serve(command, request))),
            TimeSource.SYSTEM);
  }

  public int port() {
    return server.port();
  }

  /** Requests from now on wait until this completes. */
  public void pauseUntil(CompletableFuture<?> end) {
    pause = end;
  }

  /** Sends ASR. Like Open5GS's, it names the PCRF's own realm as its destination. */
  public CompletableFuture<Result> abort(Session session) {
    return send(
        RxCommand.ABORT_SESSION, session, out -> out.put(RxAvp.ABORT_CAUSE, BEARER_RELEASED));
  }

  /** Sends an RAR for one component's bearer. */
  public CompletableFuture<Result> reportFailedAllocation(Session session, int component) {
    return send(
        RxCommand.RE_AUTH,
        session,
        out ->
            out.put(RxAvp.RE_AUTH_REQUEST_TYPE, 0)
                .put(RxAvp.SPECIFIC_ACTION, SpecificAction.FAILED_RESOURCES_ALLOCATION.value)
                .putGroup(RxAvp.FLOWS)
                .put(RxAvp.MEDIA_COMPONENT_NUMBER, component));
  }

  private CompletableFuture<Result> send(RxCommand command, Session session, Consumer<Avps> body) {
    return server.send(
        "P-CSCF",
        new DiameterIdentity(session.af(), IDENTITY.realm()),
        new Request<>(command, session.id(), body, Result::read));
  }

  private Result serve(RxCommand command, Avps request) {
    String id = request.get(BaseAvp.SESSION_ID, Avps::text);
    return switch (command) {
      case AA ->
          switch (policy.provide(read(id, request))) {
            case GRANTED -> Result.SUCCESS;
            case UNKNOWN_ADDRESS -> RxApplication.NO_IP_CAN_SESSION;
            case NOT_AUTHORIZED -> RxApplication.NOT_AUTHORIZED;
            default -> Result.UNABLE_TO_COMPLY;
          };
      case SESSION_TERMINATION -> policy.close(id) ? Result.SUCCESS : Result.UNABLE_TO_COMPLY;
      case RE_AUTH, ABORT_SESSION -> Result.COMMAND_UNSUPPORTED;
    };
  }

  private static Session read(String id, Avps aar) {
    return new Session(
        id,
        aar.get(BaseAvp.ORIGIN_HOST, Avps::text),
        aar.find(RxAvp.FRAMED_IP_ADDRESS, value -> address(Avps.exactly(4, value)))
            .orElseGet(
                () ->
                    aar.get(
                        RxAvp.FRAMED_IPV6_PREFIX,
                        value -> address(Arrays.copyOfRange(Avps.exactly(18, value), 2, 18)))),
        aar.groups(RxAvp.MEDIA_COMPONENT_DESCRIPTION).stream().map(LabPcrf::component).toList(),
        aar.find(RxAvp.SIP_FORKING_INDICATION, Avps::number).orElse(0L) == 1,
        aar.find(RxAvp.SERVICE_URN, Avps::text).orElse(""));
  }

  private static LabPolicy.Component component(Avps description) {
    return new LabPolicy.Component(
        description.get(RxAvp.MEDIA_COMPONENT_NUMBER, Avps::number).intValue(),
        AaRequests.typeOf(description),
        description
            .find(RxAvp.FLOW_STATUS, Avps.oneOf(MediaComponent.Status.values()))
            .orElse(MediaComponent.Status.ENABLED),
        description.find(RxAvp.MAX_REQUESTED_BANDWIDTH_UL, Avps::number).orElse(0L),
        description.find(RxAvp.MAX_REQUESTED_BANDWIDTH_DL, Avps::number).orElse(0L),
        description.groups(RxAvp.MEDIA_SUB_COMPONENT).stream()
            .flatMap(flow -> flow.all(RxAvp.FLOW_DESCRIPTION, Avps::text).stream())
            .toList());
  }

  private static InetAddress address(byte[] octets) {
    try {
      return InetAddress.getByAddress(octets);
    } catch (UnknownHostException e) {
      throw new IllegalArgumentException(e);
    }
  }

  @Override
  public void close() {
    server.close();
  }
}
