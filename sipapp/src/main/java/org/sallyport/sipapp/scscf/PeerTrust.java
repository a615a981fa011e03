package org.sallyport.sipapp.scscf;

import java.net.InetAddress;
import org.sallyport.core.settings.ApplicationServer;
import org.sallyport.core.settings.Route;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sip.message.ViaHop;
import org.sallyport.sip.transaction.RequestContext;
import org.sallyport.sipapp.chain.ChainRequest;

/** Who is at an address that the S-CSCF speaks with. The settings keep the three apart. */
enum PeerTrust {
  /** Believed about everything. */
  CORE,
  /** Believed about identities, and nothing else. */
  SERVER,
  /** A next hop of the setting routes. Believed about nothing. */
  HOP;

  /** For an address that the transport policy admits. */
  static PeerTrust at(InetAddress address, Settings settings) {
    if (settings.isApplicationServer(address)) {
      return SERVER;
    }
    for (Route route : settings.get(SettingKeys.ROUTES)) {
      if (route.hop().getAddress().equals(address)) {
        return HOP;
      }
    }
    return CORE;
  }

  /** Whether it comes from a server, directly or through an I-CSCF, which adds one Via. */
  static boolean isServersRequest(ChainRequest request, Settings settings) {
    PeerTrust sender = of(request.context(), settings);
    return sender == SERVER
        || (sender == CORE
            && request.message().vias().stream()
                .skip(1)
                .limit(1)
                .anyMatch(
                    via ->
                        via.flatMap(ViaHop::source)
                            .filter(settings::isApplicationServer)
                            .isPresent()));
  }

  static PeerTrust at(SipUri uri, Settings settings) {
    return ApplicationServer.at(uri.host(), settings).isPresent()
        ? SERVER
        : uri.socket().map(socket -> at(socket.getAddress(), settings)).orElse(CORE);
  }

  /**
   * The sender. It is of the core only if the settings say so, since a server may have left them
   * while its request waited.
   */
  static PeerTrust of(RequestContext context, Settings settings) {
    InetAddress sender = context.arrival().remote().getAddress();
    if (sender.equals(settings.get(SettingKeys.CORE_ADDRESS)) || settings.isCorePeer(sender)) {
      return CORE;
    }
    return at(sender, settings) == SERVER ? SERVER : HOP;
  }
}
