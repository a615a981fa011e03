package org.sallyport.sipapp.scscf;

import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.net.NextHop;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.reason.RouteReason;
import org.sallyport.core.settings.PeerKeys;
import org.sallyport.core.settings.Route;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sip.SipReason;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sip.transaction.RequestContext;
import org.sallyport.sipapp.chain.ChainResponse;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.DialledNumber;
import org.sallyport.sipapp.common.LocalCallRouting;
import org.sallyport.sipapp.common.NamedPeers;
import org.sallyport.sipapp.scscf.trunk.HopDigest;
import org.sallyport.sipapp.scscf.trunk.Hops;
import org.sallyport.sipapp.scscf.trunk.OutsideCalls;

/**
 * Sends a request out by a route. It tries each address of each hop in turn, until one neither is
 * silent nor fails by a fault of its own. For each try the servlet sees the request anew.
 */
record RouteOut(
    SettingsSource config,
    Journal journal,
    NamedPeers peers,
    Hops hops,
    HopDigest digest,
    OutsideCalls calls,
    TrustDomainBoundary boundary,
    LocalCallRouting localCalls) {
  /** Any other failure is the callee's, and another hop would only repeat it. */
  private static final Set<Integer> HOPS_OWN = Set.of(408, 500, 502, 503, 504);

  /** How far one request has got. */
  private static final class Progress {
    final String who;
    final Deque<Route> routes;
    final Deque<NextHop> addresses = new ArrayDeque<>();
    Route route;
    @Nullable NextHop at;
    boolean hasProgressed;

    Progress(String who, List<Route> routes) {
      this.who = who;
      this.routes = new ArrayDeque<>(routes);
      route = routes.get(0);
    }

    boolean hasMore() {
      return !addresses.isEmpty() || !routes.isEmpty();
    }
  }

  static boolean hasBegun(ScscfRequest request) {
    return request.context().kept(Progress.class).isPresent();
  }

  /**
   * @param target the Request-URI, with its number made global
   * @param routes the hops of the route that it matches
   */
  Step leave(ScscfRequest request, String target, List<Route> routes) throws Refusal {
    Progress progress = request.context().kept(Progress.class).orElse(null);
    if (progress == null) {
      progress = begin(request, routes);
      request.context().keep(progress);
    }
    return next(request, target, progress);
  }

  private Progress begin(ScscfRequest request, List<Route> routes) throws Refusal {
    List<Impu> caller = request.callerIdentities();
    List<Route> permitted =
        routes.stream()
            .filter(route -> permits(route, caller))
            .sorted(Comparator.comparing(route -> hops.monitor().isDown(route.hop())))
            .toList();
    if (permitted.isEmpty()) {
      throw new Refusal(
          RouteReason.ROUTE_FORBIDDEN,
          "The caller may not use the route " + routes.get(0).match() + ".");
    }
    if (request.is("INVITE") && !caller.isEmpty()) {
      calls.admit(caller.get(0), request);
    }
    return new Progress(
        request.sender.map(user -> user.impi().value()).orElse(request.who()), permitted);
  }

  private static boolean permits(Route route, List<Impu> caller) {
    return route.callers().isEmpty()
        || caller.stream()
            .flatMap(impu -> DialledNumber.digits(impu.uri()).stream())
            .anyMatch(number -> route.callers().stream().anyMatch(number::startsWith));
  }

  private Step next(ScscfRequest request, String target, Progress progress) {
    NextHop at = progress.at == null ? progress.addresses.poll() : progress.at;
    if (at != null) {
      return send(request, target, progress, at);
    }
    Route route = progress.routes.remove();
    progress.route = route;
    localCalls.tell(request.message(), route.hop().toString());
    return Step.after(
        peers
            .locate(route.hop())
            .<Step.Work>handle(
                (addresses, failure) ->
                    () -> {
                      if (failure == null) {
                        progress.addresses.addAll(addresses);
                      } else {
                        unlocated(progress, Refusal.within(failure));
                      }
                      return next(request, target, progress);
                    }),
        Step.Work::run);
  }

  private void unlocated(Progress progress, Refusal why) throws Refusal {
    hops.monitor().failed(progress.route.hop(), why.text());
    if (!progress.hasMore()) {
      throw why;
    }
    skip(progress, why);
  }

  private Step send(ScscfRequest request, String target, Progress progress, NextHop at) {
    progress.at = at;
    peers.dial(progress.route.hop(), at);
    calls.routed(request.message(), progress.route);
    NameAddress entry = NameAddress.parse(SipUri.route(at.socket(), at.transport()));
    request.setRequestUri(requestUri(target, progress.route));
    request.setAddresses("Route", List.of(entry));
    digest.prepare(request, at.address(), Optional.of(progress.route));
    Step sent = boundary.leave(request, entry.sipUri().orElseThrow());
    request
        .context()
        .expectResponse(
            RequestContext.firstResponseLimit(
                request.message().method(), config.get(PeerKeys.NEXT_HOP_TIMEOUT)),
            () -> false);
    return sent;
  }

  /** A provider wants the number at its own host. A gateway's address alone gets it as dialled. */
  private static String requestUri(String target, Route route) {
    if (route.rewrite().isEmpty() && route.hop().address().isPresent()) {
      return target;
    }
    return DialledNumber.digits(target)
        .map(digits -> (DialledNumber.isLocal(target) ? "" : "+") + digits)
        .or(() -> DialledNumber.starCode(target))
        .filter(any -> !route.match().matches("\\*|.*[a-z].*"))
        .map(number -> route.rewrite().map(rule -> rule.apply(number)).orElse(number))
        .map(
            number ->
                "sip:" + number.replace("#", "%23") + "@" + route.hop().hostPort() + ";user=phone")
        .orElse(target);
  }

  Step onResponse(ChainResponse<ScscfRequest> response) throws Refusal {
    Progress progress = response.context().kept(Progress.class).orElse(null);
    if (progress == null || progress.at == null) {
      digest.answerChallenge(response);
      return Step.NEXT;
    }
    NextHop at = progress.at;
    progress.hasProgressed |= response.status() < 300;
    Optional<Refusal> fault;
    try {
      fault =
          digest.answerChallenge(response)
              ? Optional.empty()
              : faultOf(response, progress.route, at);
    } catch (Refusal refused) {
      hops.monitor().failed(progress.route.hop(), refused.text());
      fault = Optional.of(refused);
    }
    if (fault.isEmpty()) {
      return Step.NEXT;
    }
    if (progress.hasMore()
        && !progress.hasProgressed
        && response.context().cancellation().isEmpty()) {
      skip(progress, fault.get());
      progress.at = null;
      digest.forget(response.context());
      response.context().startOver();
    } else if (fault.get().reason().status() != 0) {
      throw fault.get();
    }
    return Step.NEXT;
  }

  private Optional<Refusal> faultOf(ChainResponse<?> response, Route route, NextHop at) {
    int status = response.status();
    String hop =
        "The next hop " + route.hop() + (route.hop().address().isPresent() ? "" : " at " + at);
    Optional<Refusal> fault = Optional.empty();
    if (!response.context().hasPeerResponded()) {
      fault = Optional.of(unanswered(hop, at, status));
    } else if (HOPS_OWN.contains(status)) {
      fault = Optional.of(new Refusal(RouteReason.HOP_FAILED, hop + " answered " + status + "."));
    }
    if (fault.isPresent() && (status == 503 || !response.context().hasPeerResponded())) {
      peers.resolver().markFailed(at.socket());
      hops.monitor().failed(route.hop(), fault.get().text());
    } else {
      hops.monitor().answered(route.hop(), at + " answers " + response.message().method());
    }
    return fault;
  }

  private Refusal unanswered(String hop, NextHop at, int status) {
    return hops.fault(at)
        .map(
            why ->
                new Refusal(
                    RouteReason.HOP_TLS_FAILED, hop + " cannot be used, since " + why + "."))
        .orElseGet(
            () ->
                status == SipReason.NO_ANSWER.status()
                    ? new Refusal(SipReason.NO_ANSWER, hop + " does not answer.")
                    : new Refusal(SipReason.NEXT_HOP_UNREACHABLE, hop + " cannot be reached."));
  }

  private void skip(Progress progress, Refusal why) {
    journal.refused(
        progress.who, new Refusal(RouteReason.HOP_FAILED, why.text() + " Another is tried."));
  }
}
