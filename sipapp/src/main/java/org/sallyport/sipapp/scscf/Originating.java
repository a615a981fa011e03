package org.sallyport.sipapp.scscf;

import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.settings.NumberKeys;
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
import org.sallyport.sipapp.common.DialledNumber;
import org.sallyport.sipapp.common.HssClient;
import org.sallyport.sipapp.common.LocalCallRouting;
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
    TrustDomainBoundary boundary,
    LocalCallRouting localCalls)
    implements Interceptor<ScscfRequest> {
  @Override
  public Step intercept(ScscfRequest request) {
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
    Optional<Route> route = routeFor(global);
    if (route.isEmpty() || request.is("ACK") || profiles.isHeld(request.dialled())) {
      return toIcscf(request).forward();
    }
    return Step.after(
        isSubscriber(request.dialled()),
        isOurs -> isOurs ? toIcscf(request).forward() : leave(request, global, route.get()));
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

  private Step leave(ScscfRequest request, String target, Route route) {
    NameAddress entry = NameAddress.parse(SipUri.route(route.hop(), route.transport()));
    localCalls.tell(request.message(), "sip:" + Addresses.hostPort(route.hop()));
    request.setRequestUri(target);
    request.setAddresses("Route", List.of(entry));
    return boundary.leave(request, entry.sipUri().orElseThrow());
  }

  private boolean namesServer(ScscfRequest request) {
    return request
        .message()
        .sipUri()
        .filter(uri -> PeerTrust.at(uri, config.get()) == PeerTrust.SERVER)
        .isPresent();
  }

  private Optional<Route> routeFor(String uri) {
    List<Route> routes = config.get(SettingKeys.ROUTES);
    if (routes.isEmpty()) {
      return Optional.empty();
    }
    Optional<String> foreign = DialledNumber.foreignDomain(uri, config.get());
    if (foreign.isPresent()) {
      return Route.forDomain(foreign.get(), routes);
    }
    return DialledNumber.digits(uri)
        .filter(
            digits -> config.get(SettingKeys.OWN_NUMBERS).stream().noneMatch(digits::startsWith))
        .flatMap(digits -> Route.forNumber(digits, routes))
        .or(() -> DialledNumber.starCode(uri).flatMap(keys -> Route.forStarCode(keys, routes)));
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
