package org.sallyport.state;

import jakarta.ejb.ConcurrencyManagement;
import jakarta.ejb.ConcurrencyManagementType;
import jakarta.ejb.Singleton;
import jakarta.ejb.TransactionAttribute;
import jakarta.ejb.TransactionAttributeType;
import java.net.InetAddress;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.call.CallControl;
import org.sallyport.core.cluster.ClusterView;
import org.sallyport.core.cluster.PairControl;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.PeerStatus;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.core.sms.SmsControl;
import org.sallyport.state.cluster.ClusterQueries;

/** Where the running CSCFs make themselves known to management. */
@Singleton
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionAttribute(TransactionAttributeType.SUPPORTS)
public class RuntimeRegistry {
  private final Map<NodeRole, BooleanSupplier> serving = new ConcurrentHashMap<>();
  private volatile BooleanSupplier store = () -> false;
  private volatile Supplier<List<String>> host = List::of;
  private volatile boolean running;
  private volatile Supplier<ClusterView> cluster = () -> ClusterView.NONE;
  private volatile @Nullable Registrar registrar;
  private volatile @Nullable CallControl calls;
  private volatile @Nullable SmsControl sms;
  private volatile @Nullable PairControl pair;
  private volatile @Nullable ClusterQueries queries;
  private volatile @Nullable UnaryOperator<String> whyAnswerer;
  private volatile Supplier<List<String>> applications = List::of;

  private volatile Function<Flow, Optional<TlsKeys>> tlsKeys = origin -> Optional.empty();

  private volatile IntSupplier tlsConnections = () -> 0;
  private volatile Supplier<List<PeerStatus>> hss = List::of;
  private volatile Supplier<List<PeerStatus>> hops = List::of;
  private volatile Supplier<Optional<PeerStatus>> homeNetwork = Optional::empty;

  /** What the latest handshake of an open TLS connection agreed on. */
  public record TlsKeys(String sessionId, String protocol, String suite, Instant madeAt) {}

  /** What an operator can ask of the S-CSCF. */
  public interface Registrar {
    int registrations();

    /** Ends the registration and tells the phone. False if there is none. */
    boolean deregister(Impi impi);

    /**
     * Makes the phone register again soon, and challenges it then. False if it is not registered.
     */
    boolean reauthenticate(Impi impi);

    /**
     * Whether the phone subscribes to the reg event, which is the only way to tell it of either.
     */
    boolean isSubscribed(Impi impi);
  }

  public void attach(NodeRole role, BooleanSupplier isServing) {
    serving.put(role, isServing);
  }

  public void attachStore(BooleanSupplier isThere) {
    store = isThere;
  }

  public boolean hasDatabase() {
    return store.getAsBoolean();
  }

  public void attachHost(Supplier<List<String>> faults) {
    host = faults;
  }

  /** What is wrong with this host's network, in sentences for the operator. */
  public List<String> hostFaults() {
    return host.get();
  }

  public void attachRegistrar(Registrar running) {
    registrar = running;
  }

  public void attachCalls(CallControl running) {
    calls = running;
  }

  /** Empty unless this node runs a P-CSCF. */
  public Optional<CallControl> calls() {
    return Optional.ofNullable(calls);
  }

  public void attachSms(SmsControl centre, Supplier<List<String>> sipApplications) {
    sms = centre;
    applications = sipApplications;
  }

  /** Empty unless this node runs an S-CSCF. */
  public Optional<SmsControl> sms() {
    return Optional.ofNullable(sms);
  }

  /** The names of the SIP applications that run. */
  public List<String> applications() {
    return applications.get();
  }

  public void attachTls(Function<Flow, Optional<TlsKeys>> sessions) {
    tlsKeys = sessions;
  }

  public Optional<TlsKeys> tlsKeys(Flow connection) {
    return tlsKeys.apply(connection);
  }

  public void attachTlsConnections(IntSupplier count) {
    tlsConnections = count;
  }

  /** All sockets of the TLS port, whether or not a phone has registered on them. */
  public int tlsConnections() {
    return tlsConnections.getAsInt();
  }

  public void attachHss(Supplier<List<PeerStatus>> connections) {
    hss = connections;
  }

  /** The Cx connections of this node's I- and S-CSCF, best first. */
  public List<PeerStatus> hss() {
    return hss.get();
  }

  public void attachHops(Supplier<List<PeerStatus>> states) {
    hops = states;
  }

  /** Those of the setting routes. None unless this node runs an S-CSCF. */
  public List<PeerStatus> hops() {
    return hops.get();
  }

  public void attachHomeNetwork(Supplier<Optional<PeerStatus>> state) {
    homeNetwork = state;
  }

  /** Empty unless the P-CSCF stands before another core. */
  public Optional<PeerStatus> homeNetwork() {
    return homeNetwork.get();
  }

  public void attachCluster(Supplier<ClusterView> views) {
    cluster = views;
  }

  public void attachPair(PairControl member) {
    pair = member;
  }

  /** Empty unless this node is in a P-CSCF pair. */
  public Optional<PairControl> pair() {
    return Optional.ofNullable(pair);
  }

  public void attachQueries(ClusterQueries others) {
    queries = others;
  }

  /** What each of these nodes says of a phone, if it answers. */
  public Map<InetAddress, Optional<String>> askWhy(List<InetAddress> nodes, String who) {
    ClusterQueries others = queries;
    return others == null ? Map.of() : others.ask(nodes, who);
  }

  public void attachWhy(UnaryOperator<String> answerer) {
    whyAnswerer = answerer;
  }

  /** What this node says of a phone, when another asks. */
  public String answerWhy(String who) {
    return Objects.requireNonNull(whyAnswerer, "the node is starting").apply(who);
  }

  /** Every role has been attached. */
  public void started() {
    running = true;
  }

  public void detach() {
    running = false;
    serving.clear();
    registrar = null;
    calls = null;
    sms = null;
    pair = null;
    queries = null;
    applications = List::of;
  }

  public boolean isRunning() {
    return running;
  }

  public ClusterView cluster() {
    return cluster.get();
  }

  /** A sentence for an operator who has asked this node for what only that role can do. */
  public String lacks(NodeRole role) {
    List<String> others =
        cluster().ranked(role, "").stream().map(Addresses::text).sorted().toList();
    return "This node does not serve as "
        + role.token()
        + (others.isEmpty()
            ? ". See sallyport status."
            : ". Ask one that does: " + String.join(", ", others) + ".");
  }

  public boolean isServing(NodeRole role) {
    return serving.getOrDefault(role, () -> false).getAsBoolean();
  }

  /** Whether each of its roles has all that it needs to register a phone. */
  public boolean isServing() {
    return running
        && hasDatabase()
        && hostFaults().isEmpty()
        && serving.keySet().stream().allMatch(this::isServing);
  }

  public Optional<Registrar> registrar() {
    return Optional.ofNullable(registrar);
  }
}
