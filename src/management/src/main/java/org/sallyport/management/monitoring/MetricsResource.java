package org.sallyport.management.monitoring;

import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.CounterSnapshot.CounterDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot.GaugeDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import jakarta.annotation.Resource;
import jakarta.ejb.EJB;
import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sallyport.api.Call;
import org.sallyport.core.call.BearerFate;
import org.sallyport.core.call.CallControl;
import org.sallyport.core.call.CallEndCause;
import org.sallyport.core.cluster.PairControl;
import org.sallyport.core.net.PeerStatus;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.CallReason;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Reason;
import org.sallyport.core.reason.RouteReason;
import org.sallyport.core.reason.SmsReason;
import org.sallyport.core.sa.SaSetState;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.core.sms.SmsControl;
import org.sallyport.core.text.Words;
import org.sallyport.hss.Subscribers;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.ipsec.ra.IpsecConnection;
import org.sallyport.ipsec.ra.IpsecConnectionFactory;
import org.sallyport.management.phones.LivePhones;
import org.sallyport.sip.SipReason;
import org.sallyport.state.JournalBean;
import org.sallyport.state.RuntimeRegistry;
import org.sallyport.state.sa.SaManager;

/** The counters and gauges, for Prometheus. No label holds anything that a phone sent. */
@Path("metrics")
@RequestScoped
public class MetricsResource {
  private static final String PREFIX = "sallyport_";

  @EJB private RuntimeRegistry runtime;
  @EJB private SaManager sas;
  @EJB private JournalBean refusals;
  @EJB private Subscribers subscribers;

  @Resource(lookup = IpsecConnectionFactory.JNDI_NAME)
  private IpsecConnectionFactory backends;

  @GET
  @Produces(PrometheusTextFormatWriter.CONTENT_TYPE)
  public byte[] metrics() throws IOException, IpsecException {
    MetricSnapshots all =
        MetricSnapshots.of(
            gauge("ready", "1 if a phone can register now.", runtime.isServing() ? 1 : 0),
            gauge(
                "hss_connected",
                "1 if the CSCFs' Cx connection is up.",
                runtime.isServing(NodeRole.SCSCF) || runtime.isServing(NodeRole.ICSCF) ? 1 : 0),
            gauge("subscribers", "Subscribers of the built-in HSS.", (double) subscribers.count()),
            gauge("tls_connections", "Connections to the TLS port.", runtime.tlsConnections()),
            gauge(
                "registrations", "Phones registered at the P-CSCF.", "mechanism", registrations()),
            gauge("sa_sets", "SA sets in the P-CSCF's table.", "state", sets()),
            gauge("calls", "Calls in progress at the P-CSCF.", "state", calls()),
            gauge(
                "policy_sessions",
                "Sessions at the PCRF and the PCF.",
                runtime.calls().map(CallControl::policySessions).orElse(0)),
            gauge(
                "policy_connected",
                "1 if the connection to the policy function is up.",
                "interface",
                policyFunctions()),
            gauge(
                "sms_pending",
                "Short messages that have yet to be delivered.",
                runtime.sms().map(SmsControl::pending).orElse(0L).doubleValue()),
            gauge(
                "next_hop_up",
                "1 unless the hop of a route, or the home network, has failed its last probe or request.",
                "hop",
                nextHops()),
            counter(
                "calls_ended",
                "Calls that have ended.",
                "cause",
                counts(CallEndCause.values(), CallControl::endCounts)),
            counter("bearers", "Bearers that ended calls had asked for.", "fate", bearers()),
            counter("refusals", "Refusals and drops, by reason code.", "reason", refusals()),
            counter("esp_drops", "Inbound ESP packets that were dropped.", "cause", drops()));

    ByteArrayOutputStream text = new ByteArrayOutputStream();
    PrometheusTextFormatWriter.create()
        .write(text, new MetricSnapshots(Stream.concat(all.stream(), pair()).toList()));
    return text.toByteArray();
  }

  private Stream<MetricSnapshot> pair() {
    return runtime.pair().map(PairControl::status).stream()
        .flatMap(
            pair ->
                Stream.of(
                    gauge(
                        "pair_serving",
                        "1 on the node that serves for its pair.",
                        pair.servesHere() ? 1 : 0),
                    gauge(
                        "pair_standby_ready",
                        "1 if a standby could take over.",
                        pair.standby() == null ? 0 : 1),
                    gauge(
                        "pair_standby_lag_seconds",
                        "The age of the standby's copy.",
                        Objects.requireNonNullElse(pair.lagMillis(), 0L) / 1000.0),
                    gauge(
                        "pair_epoch",
                        "How often a node of the pair has begun to serve.",
                        (double) pair.epoch()),
                    gauge(
                        "pair_open_windows",
                        "Phones that have not answered since the last takeover.",
                        pair.openWindows())));
  }

  private Map<String, Long> registrations() {
    Map<String, Long> counts = new HashMap<>();
    new LivePhones(sas.table(), sas.bindings())
        .countByMechanism()
        .forEach((mechanism, count) -> counts.put(mechanism.token(), count.longValue()));
    return counts;
  }

  private Map<String, Long> sets() {
    Map<SaSetState, Long> byState = new EnumMap<>(SaSetState.class);
    sas.table().forEach(entry -> byState.merge(entry.state(), 1L, Long::sum));
    return Stream.of(SaSetState.values())
        .collect(
            Collectors.toMap(
                state -> state.name().toLowerCase(Locale.ROOT),
                state -> byState.getOrDefault(state, 0L)));
  }

  private Map<String, Long> calls() {
    Map<String, Long> counts = new HashMap<>(Map.of("setup", 0L, "ringing", 0L, "answered", 0L));
    runtime.calls().stream()
        .flatMap(control -> control.inProgress().stream())
        .forEach(call -> counts.merge(Call.stateOf(call), 1L, Long::sum));
    return counts;
  }

  private Map<String, Long> policyFunctions() {
    Map<String, Long> states = new HashMap<>();
    runtime
        .calls()
        .map(CallControl::policyFunctions)
        .orElse(Map.of())
        .forEach((via, peer) -> states.put(via.token(), peer.connected() ? 1L : 0L));
    return states;
  }

  private Map<String, Long> nextHops() {
    return Stream.concat(runtime.hops().stream(), runtime.homeNetwork().stream())
        .collect(Collectors.toMap(PeerStatus::address, peer -> peer.connected() ? 1L : 0L));
  }

  private Map<String, Long> bearers() {
    Map<String, Long> counts =
        new HashMap<>(counts(BearerFate.values(), CallControl::bearerCounts));
    counts.remove(BearerFate.NONE.token());
    return counts;
  }

  private <E extends Enum<E>> Map<String, Long> counts(
      E[] all, Function<CallControl, Map<E, Long>> read) {
    Map<E, Long> counted = runtime.calls().map(read).orElse(Map.of());
    return Stream.of(all)
        .collect(Collectors.toMap(Words::of, one -> counted.getOrDefault(one, 0L)));
  }

  /** Prometheus sees no increase in a series that begins at one, so these begin at zero. */
  private Map<String, Long> refusals() {
    Map<String, Long> counts = new HashMap<>(refusals.counts());
    Stream.<Reason[]>of(
            AccessReason.values(),
            CallReason.values(),
            RouteReason.values(),
            SmsReason.values(),
            CoreReason.values(),
            SipReason.values())
        .flatMap(Stream::of)
        .forEach(reason -> counts.putIfAbsent(reason.code(), 0L));
    return counts;
  }

  private Map<String, Long> drops() throws IpsecException {
    try (IpsecConnection ipsec = backends.getConnection()) {
      return ipsec
          .drops()
          .map(
              all ->
                  Map.of(
                      "unknown-spi",
                      all.unknownSpi(),
                      "integrity",
                      all.integrity(),
                      "replay",
                      all.replay()))
          .orElse(Map.of());
    }
  }

  private static MetricSnapshot gauge(String name, String help, double value) {
    return GaugeSnapshot.builder()
        .name(PREFIX + name)
        .help(help)
        .dataPoint(GaugeDataPointSnapshot.builder().value(value).build())
        .build();
  }

  private static MetricSnapshot gauge(
      String name, String help, String label, Map<String, Long> values) {
    GaugeSnapshot.Builder family = GaugeSnapshot.builder().name(PREFIX + name).help(help);
    values.forEach(
        (key, value) ->
            family.dataPoint(
                GaugeDataPointSnapshot.builder()
                    .labels(Labels.of(label, key))
                    .value(value.doubleValue())
                    .build()));
    return family.build();
  }

  private static MetricSnapshot counter(
      String name, String help, String label, Map<String, Long> values) {
    CounterSnapshot.Builder family = CounterSnapshot.builder().name(PREFIX + name).help(help);
    values.forEach(
        (key, value) ->
            family.dataPoint(
                CounterDataPointSnapshot.builder()
                    .labels(Labels.of(label, key))
                    .value(value.doubleValue())
                    .build()));
    return family.build();
  }
}
