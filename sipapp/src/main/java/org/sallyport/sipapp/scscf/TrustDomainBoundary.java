package org.sallyport.sipapp.scscf;

import java.net.InetAddress;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import javax.servlet.sip.SipServletMessage;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.SipServletResponse;
import org.sallyport.container.Headers;
import org.sallyport.core.access.DialogKey;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.Transport;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sip.transaction.RequestContext;
import org.sallyport.sipapp.chain.ChainResponse;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.common.RouteEntry;

/**
 * What passes between us and a next hop, which is outside the trust domain (RFC 3325 5, 7). The
 * Record-Route entry that a hop is given signs the rest of its route, so that inside a dialog it
 * reaches that dialog's party and nobody else. The entry that the inside sees next is always at the
 * hop, so that no phone's Request-URI chooses it.
 */
record TrustDomainBoundary(SettingsSource config, CoreTopology topology, DialogKey key)
    implements Interceptor<ScscfRequest> {
  private static final String[] NETWORK_ONLY = {
    "P-Served-User",
    "P-Access-Network-Info",
    "P-Visited-Network-ID",
    "P-Charging-Vector",
    "P-Charging-Function-Addresses",
    "P-Asserted-Service"
  };
  private static final String[] CLAIMS = {
    "P-Asserted-Identity", "P-Preferred-Identity", "P-Called-Party-ID"
  };
  private static final Set<String> WITHHOLDING = Set.of("id", "header", "user");

  /**
   * A request from a hop.
   *
   * @param its the Record-Route entries that it came with
   * @param inside how many it went on with, ours included; zero if it forms no dialog
   */
  private record Entered(InetAddress hop, List<String> its, int inside) {}

  /**
   * A request to a hop.
   *
   * @param recorded the Record-Route entries that it left with
   */
  private record Left(SipUri hop, List<String> recorded) {}

  @Override
  public Step intercept(ScscfRequest routed) throws Refusal {
    if (routed.from != PeerTrust.HOP) {
      return Step.NEXT;
    }
    InetAddress hop = routed.context().arrival().remote().getAddress();
    if (routed.context().isInDialog()) {
      requireSignedRoute(routed, hop);
    } else if (!config.get(SettingKeys.ROUTES_INBOUND)) {
      throw new Refusal(CoreReason.INBOUND_REFUSED, "The setting routes-inbound is off.");
    }
    SipServletRequest request = routed.request();
    disbelieve(request);
    List<String> its = Headers.entries(request, "Record-Route");
    List<String> onward = new ArrayList<>();
    if (routed.formsDialog()) {
      onward.addAll(its);
      if (its.isEmpty() || !isAt(its.get(0), hop)) {
        onward.add(0, entryFor(request, previousHop(routed)));
      }
    }
    Headers.set(request, "Record-Route", onward);
    routed.context().keep(new Entered(hop, its, onward.isEmpty() ? 0 : onward.size() + 1));
    return Step.NEXT;
  }

  /** Forwards a request whose first Route entry, or else its Request-URI, is the hop. */
  Step leave(ScscfRequest routed, SipUri hop) {
    SipServletRequest request = routed.request();
    conceal(request);
    List<String> recorded = new ArrayList<>();
    if (routed.formsDialog()) {
      recorded.addAll(Headers.entries(request, "Record-Route"));
      recorded.add(0, signedEntry(routed.mark(), routed.original(), address(hop), recorded));
    }
    Headers.set(request, "Record-Route", recorded);
    routed.context().keep(new Left(hop, recorded));
    return routed.forward();
  }

  Step onResponse(ChainResponse<ScscfRequest> answer) {
    SipServletResponse response = answer.response();
    RequestContext context = answer.context();
    context.kept(Left.class).ifPresent(left -> fromHop(response, left));
    context.kept(Entered.class).ifPresent(entered -> toHop(response, entered, context.request()));
    return Step.NEXT;
  }

  /** Whatever the hop has made of the entries that it was sent, they are put back. */
  private static void fromHop(SipServletResponse response, Left left) {
    disbelieve(response);
    List<String> route = new ArrayList<>();
    if (!left.recorded.isEmpty() && response.getStatus() < 300) {
      route.addAll(above(Headers.entries(response, "Record-Route"), left.recorded.size()));
      if (route.isEmpty() || !isAt(route.get(route.size() - 1), address(left.hop))) {
        route.add(entryFor(response, left.hop));
      }
      route.addAll(left.recorded);
    }
    Headers.set(response, "Record-Route", route);
  }

  private void toHop(SipServletResponse response, Entered entered, SipMessage request) {
    conceal(response);
    List<String> route = new ArrayList<>();
    if (entered.inside > 0 && response.getStatus() < 300) {
      route.addAll(above(Headers.entries(response, "Record-Route"), entered.inside));
      List<String> onward = new ArrayList<>(route);
      Collections.reverse(onward);
      route.add(signedEntry("", request, entered.hop, onward));
      route.addAll(entered.its);
    }
    Headers.set(response, "Record-Route", route);
  }

  private void requireSignedRoute(ScscfRequest routed, InetAddress hop) throws Refusal {
    SipMessage request = routed.original();
    List<String> route = request.entries("Route");
    String[] user =
        routed.ownEntries.stream().map(SipUri::user).findFirst().orElse("").split("-", -1);
    if (user.length != 2
        || !key.signed(facts(user[0], request, hop, route.subList(1, route.size())), user[1])) {
      throw new Refusal(
          CoreReason.UNKNOWN_DIALOG,
          "The next hop is no party to the dialog, or has changed its route.");
    }
  }

  private String signedEntry(
      String mark, SipMessage request, InetAddress hop, List<String> onward) {
    return SipUri.route(mark + "-" + key.sign(facts(mark, request, hop, onward)), topology.scscf());
  }

  private static List<String> facts(
      String mark, SipMessage request, InetAddress hop, List<String> onward) {
    return Stream.concat(
            Stream.of("hop", mark, Addresses.text(hop), request.callId()),
            onward.stream().map(RouteEntry::meaning))
        .toList();
  }

  private static void disbelieve(SipServletMessage message) {
    Headers.remove(message, NETWORK_ONLY);
    Headers.remove(message, CLAIMS);
  }

  private static void conceal(SipServletMessage message) {
    Headers.remove(message, NETWORK_ONLY);
    boolean withheld =
        Headers.lines(message, "Privacy").stream()
            .flatMap(line -> Stream.of(line.toLowerCase(Locale.ROOT).split("[;,]")))
            .anyMatch(value -> WITHHOLDING.contains(value.strip()));
    if (withheld) {
      Headers.remove(message, CLAIMS);
    }
  }

  /** For a hop that has not recorded its route: at its Contact, if that is on the same host. */
  private static String entryFor(SipServletMessage message, SipUri hop) {
    SipUri place =
        Headers.entries(message, "Contact").stream()
            .filter(contact -> isAt(contact, address(hop)))
            .flatMap(contact -> NameAddress.parse(contact).sipUri().stream())
            .findFirst()
            .orElse(hop);
    return SipUri.route(
        place.socket().orElseThrow(), place.transport().or(hop::transport).orElse(Transport.UDP));
  }

  private static SipUri previousHop(ScscfRequest routed) {
    Flow arrival = routed.context().arrival();
    int port = routed.original().topVia().orElseThrow().port();
    return new SipUri(
        "",
        Addresses.host(arrival.remote().getAddress()),
        port < 1 || port > 65535 ? 5060 : port,
        Map.of("transport", arrival.transport().name()));
  }

  private static List<String> above(List<String> entries, int below) {
    return entries.subList(0, Math.max(0, entries.size() - below));
  }

  private static boolean isAt(String entry, InetAddress host) {
    return NameAddress.parse(entry)
        .sipUri()
        .flatMap(SipUri::socket)
        .filter(socket -> socket.getAddress().equals(host))
        .isPresent();
  }

  private static InetAddress address(SipUri hop) {
    return hop.socket().orElseThrow().getAddress();
  }
}
