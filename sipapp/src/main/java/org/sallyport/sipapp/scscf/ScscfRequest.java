package org.sallyport.sipapp.scscf;

import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javax.servlet.sip.SipServletRequest;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.registrar.Binding;
import org.sallyport.core.registrar.ContactRegistration;
import org.sallyport.core.settings.Settings;
import org.sallyport.sip.message.HeaderField;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sipapp.chain.ChainRequest;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.common.DialledNumber;

/** A request other than REGISTER, at the S-CSCF. */
final class ScscfRequest extends ChainRequest {
  /** Marks a Record-Route entry after which a dialog may go on to a server. */
  private static final String BESIDE_SERVER = "isc";

  final PeerTrust from;

  /** Directly, or through an I-CSCF. */
  final boolean isFromServer;

  /** Those that were taken off Route. */
  final List<NameAddress> ownEntries = new ArrayList<>(2);

  /** It came by the Service-Route, so from a user of ours. */
  boolean originating;

  /** The user of ours that it is from, if any. */
  Optional<ContactRegistration> sender = Optional.empty();

  /** The identities of the user who calls or diverts, once its criteria have been looked at. */
  List<Impu> servedUser = List.of();

  /** It is on the caller's side, and not yet at the callee's S-CSCF. */
  boolean seeksCallee;

  /** The callee's server has given it another target. */
  boolean isDiverted;

  /** It comes from a server or goes to one. */
  boolean isBesideServer;

  private final Settings settings;
  private final InetSocketAddress scscf;
  private @Nullable List<Impu> dialled;

  ScscfRequest(SipServletRequest request, Settings settings, CoreTopology topology) {
    super(request);
    scscf = topology.scscf();
    this.settings = settings;
    from = PeerTrust.of(context(), topology);
    isFromServer = PeerTrust.isServersRequest(this, topology);
    isBesideServer = isFromServer;
  }

  /** The identities that the Request-URI may mean. */
  List<Impu> dialled() {
    if (dialled == null) {
      dialled = DialledNumber.identities(message().requestUri(), settings);
    }
    return dialled;
  }

  /** Who is answerable for a request that leaves, the default identity first. */
  List<Impu> callerIdentities() {
    if (!servedUser.isEmpty()) {
      return servedUser;
    }
    List<Impu> asserted = message().identities("P-Asserted-Identity");
    return sender
        .flatMap(user -> user.binding(asserted.get(0)))
        .map(Binding::identities)
        .orElse(asserted);
  }

  void recordRoute() {
    if (formsDialog()) {
      prependHeader("Record-Route", SipUri.route(mark(), scscf));
    }
  }

  Stream<SipUri> ownUris() {
    return ownEntries.stream().flatMap(entry -> entry.sipUri().stream());
  }

  /** The whole route that the request came with, our own entries first. */
  List<NameAddress> receivedRoute() {
    return Stream.concat(ownEntries.stream(), message().addresses("Route").stream()).toList();
  }

  /** For filter criteria, which may match on our own Route entries. */
  SipMessage withOwnRoute() {
    return message()
        .with(
            "Route",
            receivedRoute().stream().map(entry -> HeaderField.of("Route", entry)).toList());
  }

  /** What the user part of our Record-Route entry begins with. */
  String mark() {
    return isBesideServer ? BESIDE_SERVER : "";
  }

  /** Whether the request that formed its dialog was. */
  boolean wasBesideServer() {
    return ownUris().anyMatch(entry -> entry.user().startsWith(BESIDE_SERVER));
  }

  /** A hop's refusals are not told under whichever identity it claims. */
  @Override
  protected String sender() {
    return from == PeerTrust.HOP
        ? Addresses.text(context().arrival().remote().getAddress())
        : super.sender();
  }
}
