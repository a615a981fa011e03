package org.sallyport.sipapp.scscf;

import java.net.InetAddress;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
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
import org.sallyport.sipapp.chain.ChainMessage;
import org.sallyport.sipapp.chain.ChainResponse;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.common.RouteEntry;
import org.sallyport.sipapp.scscf.trunk.ImsiHiding;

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
    "Cellular-Network-Info",
    "P-Visited-Network-ID",
    "P-Charging-Vector",
    "P-Charging-Function-Addresses",
    "P-Asserted-Service"
  };
  private static final String[] CLAIMS = {
    "P-Asserted-Identity", "P-Preferred-Identity", "Remote-Party-ID", "P-Called-Party-ID"
  };
  private static final Set<String> WITHHOLDING = Set.of("id", "header", "user");

  /**
   * A request from a hop.
   *
   * @param its the Record-Route entries that it came with
   * @param inside how many it went on with, ours included; zero if it forms no dialog
   */
  private record Entered(InetAddress hop, List<NameAddress> its, int inside) {}

  /**
   * A request to a hop.
   *
   * @param recorded the Record-Route entries that it left with, as the inside must see them
   */
  private record Left(SipUri hop, List<NameAddress> recorded) {}

  @Override
  public Step intercept(ScscfRequest request) throws Refusal {
    if (request.from != PeerTrust.HOP) {
      return Step.NEXT;
    }
    InetAddress hop = request.context().arrival().remote().getAddress();
    if (request.isInDialog()) {
      requireSignedRoute(request, hop);
      new ImsiHiding(key).restore(request);
    } else if (!config.get(SettingKeys.ROUTES_INBOUND)) {
      throw new Refusal(CoreReason.INBOUND_REFUSED, "The setting routes-inbound is off.");
    }
    stripUntrusted(request);
    List<NameAddress> its = request.message().addresses("Record-Route");
    List<NameAddress> onward = new ArrayList<>();
    if (request.formsDialog()) {
      onward.addAll(its);
      if (its.isEmpty() || !isAt(its.get(0), hop)) {
        onward.add(0, entryFor(request.message(), previousHop(request)));
      }
    }
    request.setAddresses("Record-Route", onward);
    request.context().keep(new Entered(hop, its, onward.isEmpty() ? 0 : onward.size() + 1));
    return Step.NEXT;
  }

  /** Forwards a request whose first Route entry, or else its Request-URI, is the hop. */
  Step leave(ScscfRequest request, SipUri hop) {
    stripPrivate(request);
    List<NameAddress> recorded = new ArrayList<>();
    if (request.formsDialog()) {
      recorded.addAll(request.message().addresses("Record-Route"));
      recorded.add(0, signedEntry(request.mark(), request.message(), address(hop), recorded));
    }
    request.setAddresses(
        "Record-Route",
        recorded.isEmpty()
            ? recorded
            : Stream.concat(
                    Stream.of(forHop(recorded.get(0), address(hop))), recorded.stream().skip(1))
                .toList());
    request.context().keep(new Left(hop, recorded));
    return request.forward();
  }

  Step onResponse(ChainResponse<ScscfRequest> response) {
    RequestContext context = response.context();
    context.kept(Left.class).ifPresent(left -> fromHop(response, left));
    context
        .kept(Entered.class)
        .ifPresent(entered -> toHop(response, entered, response.request().message()));
    return Step.NEXT;
  }

  /** Whatever the hop has made of the entries that it was sent, they are put back. */
  private static void fromHop(ChainResponse<?> response, Left left) {
    stripUntrusted(response);
    List<NameAddress> route = new ArrayList<>();
    if (!left.recorded.isEmpty() && response.status() < 300) {
      route.addAll(above(response.message().addresses("Record-Route"), left.recorded.size()));
      if (route.isEmpty() || !isAt(route.get(route.size() - 1), address(left.hop))) {
        route.add(entryFor(response.message(), left.hop));
      }
      route.addAll(left.recorded);
    }
    response.setAddresses("Record-Route", route);
  }

  private void toHop(ChainResponse<?> response, Entered entered, SipMessage message) {
    stripPrivate(response);
    List<NameAddress> route = new ArrayList<>();
    if (entered.inside > 0 && response.status() < 300) {
      route.addAll(above(response.message().addresses("Record-Route"), entered.inside));
      List<NameAddress> onward = new ArrayList<>(route);
      Collections.reverse(onward);
      route.add(forHop(signedEntry("", message, entered.hop, onward), entered.hop));
      route.addAll(entered.its);
    }
    response.setAddresses("Record-Route", route);
  }

  private void requireSignedRoute(ScscfRequest request, InetAddress hop) throws Refusal {
    SipMessage message = request.message();
    List<NameAddress> route = request.receivedRoute();
    String[] user = request.ownUris().map(SipUri::user).findFirst().orElse("").split("-", -1);
    if (user.length != 2
        || !key.signed(facts(user[0], message, hop, route.subList(1, route.size())), user[1])) {
      throw new Refusal(
          CoreReason.UNKNOWN_DIALOG,
          "The next hop is no party to the dialog, or has changed its route.");
    }
  }

  private NameAddress signedEntry(
      String mark, SipMessage message, InetAddress hop, List<NameAddress> onward) {
    return NameAddress.parse(
        SipUri.route(mark + "-" + key.sign(facts(mark, message, hop, onward)), topology.scscf()));
  }

  /** A hop with TLS is asked to come back by it. */
  private NameAddress forHop(NameAddress ours, InetAddress hop) {
    return topology.peers().tlsPortAt(hop).isEmpty()
        ? ours
        : NameAddress.parse(
            SipUri.route(
                ours.sipUri().orElseThrow().user(),
                topology.scscfOverTls().orElse(topology.scscf()),
                Transport.TLS.parameter()));
  }

  private static List<String> facts(
      String mark, SipMessage message, InetAddress hop, List<NameAddress> onward) {
    return Stream.concat(
            Stream.of("hop", mark, Addresses.text(hop), message.callId()),
            onward.stream().map(RouteEntry::meaning))
        .toList();
  }

  private static void stripUntrusted(ChainMessage edited) {
    edited.removeHeaders(NETWORK_ONLY);
    edited.removeHeaders(CLAIMS);
  }

  private void stripPrivate(ChainMessage edited) {
    edited.removeHeaders(NETWORK_ONLY);
    boolean withheld =
        edited.message().lines("Privacy").stream()
            .flatMap(line -> Stream.of(line.toLowerCase(Locale.ROOT).split("[;,]")))
            .anyMatch(value -> WITHHOLDING.contains(value.strip()));
    if (withheld) {
      edited.removeHeaders(CLAIMS);
    }
    new ImsiHiding(key).hide(edited);
  }

  /** For a hop that has not recorded its route: at its Contact, if that is on the same host. */
  private static NameAddress entryFor(SipMessage message, SipUri hop) {
    SipUri place =
        message.addresses("Contact").stream()
            .filter(contact -> isAt(contact, address(hop)))
            .flatMap(contact -> contact.sipUri().stream())
            .findFirst()
            .orElse(hop);
    return NameAddress.parse(
        SipUri.route(
            place.socket().orElseThrow(),
            place.transport().or(hop::transport).orElse(Transport.UDP)));
  }

  private static SipUri previousHop(ScscfRequest request) {
    Flow arrival = request.context().arrival();
    int port = request.message().topVia().orElseThrow().port();
    return new SipUri(
        "",
        Addresses.host(arrival.remote().getAddress()),
        port < 1 || port > 65535 ? 5060 : port,
        Map.of("transport", arrival.transport().name()));
  }

  private static List<NameAddress> above(List<NameAddress> entries, int below) {
    return entries.subList(0, Math.max(0, entries.size() - below));
  }

  private static boolean isAt(NameAddress entry, InetAddress host) {
    return entry
        .sipUri()
        .flatMap(SipUri::socket)
        .filter(socket -> socket.getAddress().equals(host))
        .isPresent();
  }

  private static InetAddress address(SipUri hop) {
    return hop.socket().orElseThrow().getAddress();
  }
}
