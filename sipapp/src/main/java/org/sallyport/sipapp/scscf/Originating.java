package org.sallyport.sipapp.scscf;

import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.sallyport.container.Headers;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.settings.Route;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.Lia;
import org.sallyport.cx.Lir;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sip.transaction.RequestContext;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.common.Dialled;
import org.sallyport.sipapp.common.HssClient;
import org.sallyport.sipapp.scscf.registrar.Profiles;

/**
 * Sends a request on to find its callee (TS 24.229 5.4.3.2): to the I-CSCF, or by the setting
 * routes if the callee is no subscriber.
 */
record Originating(
    SettingsSource config,
    CoreTopology topology,
    Profiles profiles,
    HssClient hss,
    TrustDomainBoundary boundary)
    implements Interceptor<ScscfRequest> {
  @Override
  public Step intercept(ScscfRequest routed) {
    if (!routed.seeksCallee) {
      return Step.NEXT;
    }
    Headers.remove(routed.request(), "P-Access-Network-Info", "P-Served-User");
    if (routed.from == PeerTrust.HOP) {
      return fromHop(routed);
    }
    if (routed.isDiverted && namesServer(routed)) {
      Headers.remove(routed.request(), "Route");
      routed.recordRoute();
      return routed.forward();
    }
    Optional<Route> route = routeFor(routed.original().requestUri());
    if (route.isEmpty() || routed.is("ACK") || profiles.isHeld(routed.dialled())) {
      return toIcscf(routed).forward();
    }
    return Step.after(
        isSubscriber(routed.dialled()),
        isOurs -> isOurs ? toIcscf(routed).forward() : leave(routed, route.get()));
  }

  /** It never takes a route. A gateway writes our address where the domain belongs. */
  private Step fromHop(ScscfRequest routed) {
    String uri = routed.original().requestUri();
    InetAddress own = topology.scscf().getAddress();
    boolean byAddress =
        SipUri.parse(uri)
            .flatMap(SipUri::socket)
            .filter(host -> host.getAddress().equals(own))
            .isPresent();
    String target =
        Dialled.digits(uri).filter(any -> byAddress).map(digits -> "tel:+" + digits).orElse(uri);
    toIcscf(routed).context().fork(List.of(new RequestContext.Target(target, List.of())));
    return Step.DONE;
  }

  private ScscfRequest toIcscf(ScscfRequest routed) {
    routed.recordRoute();
    Headers.set(routed.request(), "Route", SipUri.route("", topology.icscf()));
    return routed;
  }

  private Step leave(ScscfRequest routed, Route route) {
    String entry = SipUri.route(route.hop(), route.transport());
    Headers.set(routed.request(), "Route", entry);
    return boundary.leave(routed, NameAddress.parse(entry).sipUri().orElseThrow());
  }

  private boolean namesServer(ScscfRequest routed) {
    return SipUri.parse(routed.original().requestUri())
        .filter(uri -> PeerTrust.at(uri, config.get()) == PeerTrust.SERVER)
        .isPresent();
  }

  private Optional<Route> routeFor(String uri) {
    List<Route> routes = config.get(SettingKeys.ROUTES);
    if (routes.isEmpty()) {
      return Optional.empty();
    }
    Optional<String> foreign =
        SipUri.parse(uri)
            .map(SipUri::host)
            .filter(host -> !host.equals(config.get(SettingKeys.DOMAIN)));
    return foreign.isPresent()
        ? Route.forDomain(foreign.get(), routes)
        : Dialled.digits(uri).flatMap(digits -> Route.forNumber(digits, routes));
  }

  /** While the HSS is away nobody is, so that calls still get out. */
  private CompletableFuture<Boolean> isSubscriber(List<Impu> candidates) {
    if (candidates.isEmpty()) {
      return CompletableFuture.completedFuture(false);
    }
    return hss.ask(new Lir(candidates.get(0)))
        .thenApply(Lia::result)
        .thenCompose(
            result ->
                result.equals(CxResult.USER_UNKNOWN)
                    ? isSubscriber(candidates.subList(1, candidates.size()))
                    : CompletableFuture.completedFuture(
                        result.isSuccess() || result.equals(CxResult.IDENTITY_NOT_REGISTERED)))
        .exceptionally(away -> false);
  }
}
