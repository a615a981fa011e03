package org.sallyport.policy.rx;

import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sallyport.core.history.History;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.PeerStatus;
import org.sallyport.core.net.SocketProtection;
import org.sallyport.core.policy.BearerLoss;
import org.sallyport.core.policy.PolicyAnswer;
import org.sallyport.core.policy.PolicyAnswer.Outcome;
import org.sallyport.core.policy.PolicyFunction;
import org.sallyport.core.policy.PolicyInterface;
import org.sallyport.core.policy.PolicyListener;
import org.sallyport.core.policy.PolicySession;
import org.sallyport.core.policy.PolicySessionKey;
import org.sallyport.core.policy.ServiceInformation;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.time.TimeSource;
import org.sallyport.diameter.Answer;
import org.sallyport.diameter.Avps;
import org.sallyport.diameter.BaseAvp;
import org.sallyport.diameter.DiameterClient;
import org.sallyport.diameter.DiameterException;
import org.sallyport.diameter.DiameterIdentity;
import org.sallyport.diameter.Request;
import org.sallyport.diameter.Result;
import org.sallyport.policy.AnswerDeadline;

/**
 * The P-CSCF's connection to a PCRF. It connects in the background, and again when that is lost.
 */
public final class RxClient implements PolicyFunction {
  private static final int LOGOUT = 1;

  private final PolicyListener listener;
  private final RxRecorder recorder;
  private final AnswerDeadline deadline;
  private final DiameterClient<RxCommand> client;

  /**
   * @param pcrfRealm if it is not the realm of the node that we connect to
   */
  public RxClient(
      DiameterIdentity identity,
      InetSocketAddress pcrf,
      Optional<String> pcrfRealm,
      PolicyListener listener,
      TimeSource time,
      Journal journal,
      History history) {
    this.listener = listener;
    recorder = new RxRecorder(history, listener);
    deadline = new AnswerDeadline(time.newScheduler("rx-deadline"), "PCRF");
    client =
        DiameterClient.start(
            RxApplication.RX,
            new DiameterClient.Options(
                identity,
                Addresses.parse("0.0.0.0"),
                pcrf,
                AnswerDeadline.LATE_LIMIT,
                pcrfRealm,
                Set.of(),
                SocketProtection.NONE),
            (command, request) -> CompletableFuture.completedFuture(serve(command, request)),
            time);
    client.reportTo(journal);
    client.observeWith(recorder);
  }

  /** Our key is the last part of the Session-Id (RFC 6733 8.8). */
  static Optional<PolicySessionKey> keyOf(Avps message) {
    return message
        .find(BaseAvp.SESSION_ID, Avps::text)
        .flatMap(id -> PolicySessionKey.tryParse(id.substring(id.lastIndexOf(';') + 1)));
  }

  @Override
  public PolicyInterface via() {
    return PolicyInterface.RX;
  }

  @Override
  public CompletableFuture<PolicyAnswer> open(PolicySessionKey key, ServiceInformation service) {
    PolicySession session =
        new PolicySession(
            key, via(), client.newSessionId() + ";" + key, service.user(), service.ueAddress());
    return await(
        send(RxCommand.AA, session, out -> AaRequests.write(service, true, out))
            .thenApply(answer -> answer.opening(session)));
  }

  @Override
  public CompletableFuture<PolicyAnswer> modify(PolicySession session, ServiceInformation service) {
    return await(send(RxCommand.AA, session, out -> AaRequests.write(service, false, out)));
  }

  @Override
  public CompletableFuture<PolicyAnswer> close(PolicySession session) {
    return await(
        send(
            RxCommand.SESSION_TERMINATION,
            session,
            out -> out.put(RxAvp.TERMINATION_CAUSE, LOGOUT)));
  }

  private CompletableFuture<PolicyAnswer> await(CompletableFuture<PolicyAnswer> answer) {
    return deadline.await(answer, this::close);
  }

  private CompletableFuture<PolicyAnswer> send(
      RxCommand command, PolicySession session, Consumer<Avps> body) {
    recorder.expect(session.key(), session.who());
    return client
        .send(new Request<>(command, session.handle(), body, Result::read))
        .handle((result, failure) -> failure == null ? answerOf(result) : answerOf(failure));
  }

  private static PolicyAnswer answerOf(Result result) {
    Outcome outcome;
    if (result.isSuccess()) {
      outcome = Outcome.GRANTED;
    } else if (result.equals(RxApplication.UNKNOWN_SESSION_ID)) {
      outcome = Outcome.UNKNOWN_SESSION;
    } else if (result.code() == RxApplication.NO_IP_CAN_SESSION.code()) {
      outcome = Outcome.UNKNOWN_ADDRESS;
    } else if (result.code() == RxApplication.NOT_AUTHORIZED.code()) {
      outcome = Outcome.NOT_AUTHORIZED;
    } else if (result.equals(Result.UNABLE_TO_DELIVER) || result.equals(Result.TOO_BUSY)) {
      outcome = Outcome.UNREACHABLE;
    } else {
      outcome = Outcome.REFUSED;
    }
    return PolicyAnswer.of(outcome, "the PCRF answered " + result.code());
  }

  private PolicyAnswer answerOf(Throwable failure) {
    Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
    DiameterException.Kind kind =
        cause instanceof DiameterException known
            ? known.kind()
            : DiameterException.Kind.MALFORMED_ANSWER;
    return switch (kind) {
      case UNREACHABLE ->
          PolicyAnswer.of(
              Outcome.UNREACHABLE, "the PCRF at " + status().address() + " is not connected");
      case OVERLOADED ->
          PolicyAnswer.of(Outcome.UNREACHABLE, "too many requests wait for the PCRF");
      case TIMEOUT -> deadline.silence();
      case MALFORMED_ANSWER -> PolicyAnswer.of(Outcome.REFUSED, "the PCRF's answer is unusable");
    };
  }

  /** TS 29.214 4.4.6.1 for an ASR, and 4.4.6.2 for an RAR. */
  private Answer serve(RxCommand command, Avps request) {
    if (command != RxCommand.ABORT_SESSION && command != RxCommand.RE_AUTH) {
      return Answer.of(Result.COMMAND_UNSUPPORTED);
    }
    Optional<PolicySessionKey> key = keyOf(request).filter(it -> listener.whose(it).isPresent());
    if (key.isEmpty()) {
      return Answer.of(RxApplication.UNKNOWN_SESSION_ID);
    }
    Optional<BearerLoss> loss =
        command == RxCommand.RE_AUTH
            ? lossIn(request)
            : Optional.of(BearerLoss.ofAll("the PCRF sent ASR"));
    loss.ifPresent(it -> listener.bearerLost(key.get(), it));
    return Answer.of(Result.SUCCESS);
  }

  private static Optional<BearerLoss> lossIn(Avps rar) {
    List<Long> actions = rar.all(RxAvp.SPECIFIC_ACTION, Avps::number);
    Set<Integer> components =
        rar.groups(RxAvp.FLOWS).stream()
            .flatMap(flows -> flows.find(RxAvp.MEDIA_COMPONENT_NUMBER, Avps::number).stream())
            .map(Long::intValue)
            .collect(Collectors.toSet());
    return Stream.of(SpecificAction.values())
        .filter(action -> actions.contains((long) action.value))
        .findFirst()
        .map(action -> new BearerLoss("the PCRF sent RAR with " + action, components));
  }

  @Override
  public PeerStatus status() {
    return client.status();
  }

  @Override
  public void close() {
    client.close();
    deadline.timer().close();
  }
}
