package org.sallyport.sipapp.pcscf.policy;

import java.io.IOException;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.access.FlowToken;
import org.sallyport.core.call.CallStore;
import org.sallyport.core.net.PeerStatus;
import org.sallyport.core.policy.BearerLoss;
import org.sallyport.core.policy.PolicyAnswer;
import org.sallyport.core.policy.PolicyAnswer.Outcome;
import org.sallyport.core.policy.PolicyFunction;
import org.sallyport.core.policy.PolicyFunctions;
import org.sallyport.core.policy.PolicyInterface;
import org.sallyport.core.policy.PolicyListener;
import org.sallyport.core.policy.PolicySession;
import org.sallyport.core.policy.PolicySessionKey;
import org.sallyport.core.policy.ServiceInformation;
import org.sallyport.core.policy.StoredPolicySession;
import org.sallyport.core.time.TimeSource;

/** The policy functions, and the sessions that this node has at them. */
public final class PolicySessions implements PolicyListener, AutoCloseable {
  private final SecureRandom random = new SecureRandom();
  private final CallStore store;
  private final Map<PolicySessionKey, AfSession> live = new ConcurrentHashMap<>();

  /** Of the last run, until their calls and registrations take them. */
  private final Map<PolicySessionKey, StoredPolicySession> recovered = new ConcurrentHashMap<>();

  private final Map<PolicyInterface, PolicyFunction> functions =
      new EnumMap<>(PolicyInterface.class);
  private final SessionClosing closing;

  /** It is asked last, so that its silence does not delay the other's phones. */
  private volatile @Nullable PolicyInterface silent;

  public PolicySessions(PolicyFunctions named, CallStore store, TimeSource time)
      throws IOException {
    this.store = store;

    named.connect(this).forEach(function -> functions.put(function.via(), function));
    closing = new SessionClosing(functions, store, time);
  }

  /** Reads those of the last run. */
  public void recover() {
    store.policySessions().forEach(stored -> recovered.put(stored.session().key(), stored));
  }

  /** Whether the settings name a policy function. */
  public boolean isEnabled() {
    return !functions.isEmpty();
  }

  public PolicySessionKey newKey() {
    return PolicySessionKey.random(random);
  }

  /**
   * Sends nothing yet. It takes over the last run's session with this key, if there is one.
   *
   * @param who the phone's IMPI, or else its address
   * @param onLost runs on any thread
   */
  public AfSession session(
      PolicySessionKey key, Optional<FlowToken> watches, String who, Consumer<BearerLoss> onLost) {
    StoredPolicySession stored = recovered.get(key);
    PolicySession adopted = null;
    if (stored != null && functions.containsKey(stored.session().via())) {
      adopted = stored.session();
      recovered.remove(key);
    }
    AfSession session = new AfSession(this, key, watches, who, onLost, adopted);
    live.put(key, session);
    return session;
  }

  List<StoredPolicySession> recovered() {
    return List.copyOf(recovered.values());
  }

  /** Closes those of the last run that nobody has taken over. */
  public void closeOrphans() {
    recovered.values().forEach(stored -> closing.later(stored.session()));
    recovered.clear();
  }

  /** Those that are open, or have yet to be closed. */
  public int size() {
    return (int) live.values().stream().filter(session -> session.via().isPresent()).count()
        + closing.size();
  }

  public Map<PolicyInterface, PeerStatus> status() {
    Map<PolicyInterface, PeerStatus> all = new EnumMap<>(PolicyInterface.class);
    functions.forEach((via, function) -> all.put(via, function.status()));
    return all;
  }

  CompletableFuture<PolicyAnswer> open(
      PolicySessionKey key, ServiceInformation service, Optional<PolicyInterface> likely) {
    List<PolicyFunction> order = new ArrayList<>(functions.values());
    PolicyInterface last = silent;
    order.sort(
        Comparator.comparing((PolicyFunction one) -> !likely.equals(Optional.of(one.via())))
            .thenComparing(one -> one.via() == last));
    CompletableFuture<PolicyAnswer> answer = ask(order.get(0), key, service);
    return order.size() == 1
        ? answer
        : answer.thenCompose(
            first ->
                mayBeOthers(first)
                    ? ask(order.get(1), key, service).thenApply(second -> better(first, second))
                    : CompletableFuture.completedFuture(first));
  }

  private CompletableFuture<PolicyAnswer> ask(
      PolicyFunction function, PolicySessionKey key, ServiceInformation service) {
    return function
        .open(key, service)
        .thenApply(
            answer -> {
              if (answer.outcome() == Outcome.SILENT) {
                silent = function.via();
              }
              return answer;
            });
  }

  /** Whether the phone may still be the other function's. */
  private static boolean mayBeOthers(PolicyAnswer answer) {
    return answer.outcome() == Outcome.UNKNOWN_ADDRESS
        || answer.outcome() == Outcome.UNREACHABLE
        || answer.outcome() == Outcome.SILENT;
  }

  /** An address is unknown only if both say so. */
  private static PolicyAnswer better(PolicyAnswer first, PolicyAnswer second) {
    return mayBeOthers(second)
        ? PolicyAnswer.of(
            (second.outcome() == Outcome.UNKNOWN_ADDRESS ? first : second).outcome(),
            first.detail() + ", and " + second.detail())
        : second;
  }

  CompletableFuture<PolicyAnswer> modify(PolicySession session, ServiceInformation service) {
    return Objects.requireNonNull(functions.get(session.via())).modify(session, service);
  }

  void remember(StoredPolicySession session) {
    store.save(session);
  }

  void forget(PolicySessionKey key) {
    store.delete(key);
  }

  void close(AfSession session, Optional<PolicySession> open) {
    open.ifPresent(closing::now);
    live.remove(session.key());
  }

  @Override
  public Optional<String> whose(PolicySessionKey key) {
    return Optional.ofNullable(live.get(key)).map(AfSession::who);
  }

  @Override
  public void bearerLost(PolicySessionKey key, BearerLoss loss) {
    Optional.ofNullable(live.get(key)).ifPresent(session -> session.lost(loss));
  }

  /** The sessions stay, for the next run. */
  @Override
  public void close() {
    closing.close();
    functions.values().forEach(PolicyFunction::close);
  }
}
