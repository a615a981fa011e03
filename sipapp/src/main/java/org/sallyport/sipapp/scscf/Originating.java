package org.sallyport.sipapp.scscf;

import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.NumberKeys;
import org.sallyport.core.settings.Route;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.Lia;
import org.sallyport.cx.Lir;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sip.transaction.RequestContext;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.common.DialledNumber;
import org.sallyport.sipapp.common.HssClient;
import org.sallyport.sipapp.scscf.registrar.Profiles;

/**
 * Sends a request on to find its callee (TS 24.229 5.4.3.2): to the I-CSCF, or by the setting
 * routes if the callee is no subscriber.
 */
record Originating(
    SettingsSource config, CoreTopology topology, Profiles profiles, HssClient hss, RouteOut routes)
    implements Interceptor<ScscfRequest> {
  @Override
  public Step intercept(ScscfRequest request) throws Refusal {
    if (!request.seeksCallee) {
      return Step.NEXT;
    }
    request.removeHeaders("P-Access-Network-Info", "Cellular-Network-Info", "P-Served-User");
    if (request.from == PeerTrust.HOP) {
      return fromHop(request);
    }
    if (request.isDiverted && namesServer(request)) {
      request.removeHeaders("Route");
      request.recordRoute();
      return request.forward();
    }
    String global = DialledNumber.global(request.message().requestUri(), config.get());
    List<Route> route = routeFor(global);
    if (!route.isEmpty() && RouteOut.hasBegun(request)) {
      return routes.leave(request, global, route);
    }
    if (route.isEmpty() || request.is("ACK") || profiles.isHeld(request.dialled())) {
      return toIcscf(request).forward();
    }
    return Step.after(
        isSubscriber(request.dialled()),
        isOurs -> isOurs ? toIcscf(request).forward() : routes.leave(request, global, route));
  }

  /** It never takes a route. A gateway writes our address where the domain belongs. */
  private Step fromHop(ScscfRequest request) {
    String uri = request.message().requestUri();
    InetAddress own = topology.scscf().getAddress();
    boolean byAddress =
        request
            .message()
            .sipUri()
            .flatMap(SipUri::socket)
            .filter(host -> host.getAddress().equals(own))
            .isPresent();
    boolean isLocal = DialledNumber.isLocal(uri) && config.get(NumberKeys.COUNTRY_CODE).isPresent();
    String target =
        DialledNumber.digits(uri)
            .filter(any -> byAddress)
            .map(digits -> (isLocal ? "tel:" : "tel:+") + digits)
            .orElse(uri);
    toIcscf(request).context().fork(List.of(new RequestContext.Target(target, List.of())));
    return Step.DONE;
  }

  private ScscfRequest toIcscf(ScscfRequest request) {
    request.recordRoute();
    request.setHeader("Route", SipUri.route("", topology.icscf()));
    return request;
  }

  private boolean namesServer(ScscfRequest request) {
    return request
        .message()
        .sipUri()
        .filter(uri -> PeerTrust.at(uri, topology) == PeerTrust.SERVER)
        .isPresent();
  }

  private List<Route> routeFor(String uri) {
    List<Route> all = config.get(SettingKeys.ROUTES);
    if (all.isEmpty()) {
      return all;
    }
    Optional<String> foreign = DialledNumber.foreignDomain(uri, config.get());
    if (foreign.isPresent()) {
      return Route.forDomain(foreign.get(), all);
    }
    return DialledNumber.digits(uri)
        .filter(
            digits -> config.get(SettingKeys.OWN_NUMBERS).stream().noneMatch(digits::startsWith))
        .map(digits -> Route.forNumber(digits, all))
        .or(() -> DialledNumber.starCode(uri).map(keys -> Route.forStarCode(keys, all)))
        .orElse(List.of());
  }

  /**
   * While the HSS is away nobody is, so that calls still get out. Nor is a number that gets 2004:
   * Open5GS says that of every number that it has not seen register.
   */
  private CompletableFuture<Boolean> isSubscriber(List<Impu> candidates) {
    if (candidates.isEmpty()) {
      return CompletableFuture.completedFuture(false);
    }
    return hss.ask(new Lir(candidates.get(0)))
        .thenApply(Lia::result)
        .thenCompose(
            result ->
                result.equals(CxResult.USER_UNKNOWN)
                        || result.equals(CxResult.SERVER_NAME_NOT_STORED)
                    ? isSubscriber(candidates.subList(1, candidates.size()))
                    : CompletableFuture.completedFuture(
                        result.isSuccess() || result.equals(CxResult.IDENTITY_NOT_REGISTERED)))
        .exceptionally(away -> false);
  }
}
