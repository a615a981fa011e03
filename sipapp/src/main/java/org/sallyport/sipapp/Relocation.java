package org.sallyport.sipapp;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.registrar.ContactRegistration;
import org.sallyport.core.registrar.Registrations;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.pcscf.Pcscf;
import org.sallyport.state.sa.RecoveredState;

/**
 * Keeps phones in service across a change of core-address, pcscf-port or scscf-port. Their stored
 * Path and Service-Route name the old sockets, and are known for ours by the flow token that both
 * sides hold.
 */
final class Relocation {
  private static final Logger LOG = System.getLogger(Relocation.class.getName());

  private final CoreTopology topology;
  private final Pcscf pcscf;
  private final Registrations registrations;

  Relocation(CoreTopology topology, Pcscf pcscf, Registrations registrations) {
    this.topology = topology;
    this.pcscf = pcscf;
    this.registrations = registrations;
  }

  /**
   * Call it before the P-CSCF listens, and only outside a cluster. Gives the phones as they now
   * are.
   */
  RecoveredState apply(RecoveredState phones) {
    RecoveredState moved =
        new RecoveredState(
            phones.resumed().stream().map(this::relocate).toList(),
            phones.lost().stream().map(this::relocate).toList());
    if (!moved.equals(phones)) {
      LOG.log(Level.INFO, "The registered phones now use the S-CSCF's new address or port.");
    }
    return moved;
  }

  private UeContext relocate(UeContext phone) {
    ContactRegistration user = registrations.of(phone.contactKey()).orElse(null);
    Optional<InetSocketAddress> formerPcscf =
        user == null
            ? Optional.empty()
            : NameAddress.parse(user.path()).stream()
                .flatMap(entry -> entry.sipUri().stream())
                .filter(uri -> uri.user().equals(phone.flowToken().text()))
                .findFirst()
                .flatMap(SipUri::socket);
    if (user == null || formerPcscf.isEmpty()) {
      return phone;
    }
    UeContext moved =
        phone.rerouted(route -> route.stream().map(entry -> at(topology.scscf(), entry)).toList());
    if (!moved.equals(phone) || !formerPcscf.get().equals(topology.pcscf())) {
      pcscf.reroute(moved);
      // The next start would do this again. The next refresh stores it, and its challenge gives the
      // HSS our new name.
      registrations.remember(
          user.withPath(moved(user.path(), formerPcscf.get()))
              .with(user.authentication().spend())
              .withSubscriptions(
                  user.subscriptions().stream()
                      .map(old -> old.routed(moved(old.route(), formerPcscf.get())))
                      .toList()));
    }
    return moved;
  }

  private List<String> moved(List<String> route, InetSocketAddress formerPcscf) {
    return route.stream()
        .map(
            entry ->
                NameAddress.parse(entry).sipUri().filter(uri -> uri.isAt(formerPcscf)).isPresent()
                    ? at(topology.pcscf(), entry)
                    : entry)
        .toList();
  }

  /** We wrote the entry, so it has the socket in our own spelling. */
  private static String at(InetSocketAddress socket, String entry) {
    return NameAddress.parse(entry)
        .sipUri()
        .flatMap(SipUri::socket)
        .map(former -> entry.replace(Addresses.hostPort(former), Addresses.hostPort(socket)))
        .orElse(entry);
  }
}
