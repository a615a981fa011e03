package org.sallyport.sipapp.pcscf.access;

import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.sallyport.core.access.DialogKey;
import org.sallyport.core.access.FlowToken;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.net.Transport;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sip.transport.PeerChannel;
import org.sallyport.sipapp.common.RouteEntry;

/**
 * The phone's end of a dialog. The Record-Route entry that a phone is given is a signature over its
 * dialog, so the P-CSCF checks later requests (TS 33.203 7.1 rule 4) with no table of dialogs.
 */
public record DialogOwner(FlowToken flowToken, DialogKey key) {
  static DialogOwner of(UeContext phone) {
    return new DialogOwner(phone.flowToken(), phone.dialogKey());
  }

  /** Our entry as the core sees it. It says which phone a request is for. */
  public String coreEntry(InetSocketAddress pcscf) {
    return SipUri.route(flowToken.text(), pcscf);
  }

  /**
   * Our entry as the phone sees it.
   *
   * @param parameters further ones for the URI, each after a semicolon
   * @param remoteTag the other party's, which the phone cannot choose
   * @param onward the route from here, nearest first
   * @param calledAs for a callee, the request's To, which is its From in the dialog
   */
  public String phoneEntry(
      PeerChannel channel,
      String parameters,
      String callId,
      String remoteTag,
      List<NameAddress> onward,
      Optional<NameAddress> calledAs) {
    boolean tls = channel.flow().filter(flow -> flow.transport() == Transport.TLS).isPresent();
    return SipUri.route(
        key.sign(facts(callId, remoteTag, onward))
            + calledAs.map(to -> "." + key.sign(calledFacts(callId, remoteTag, to))).orElse(""),
        channel.sentBy(),
        (tls ? ";transport=tls" : "") + parameters);
  }

  /** Whether the request is in one of our dialogs, and has that dialog's route. */
  public boolean isPartyTo(SipMessage request) {
    List<NameAddress> route = request.addresses("Route");
    if (route.isEmpty() || request.toTag().isEmpty()) {
      return false;
    }

    return key.signed(
        facts(request.callId(), request.toTag().get(), route.subList(1, route.size())),
        signatures(request)[0]);
  }

  /** Whether this is what the other party called the phone in the request's dialog. */
  public boolean wasCalledAs(SipMessage request, NameAddress from) {
    String[] signatures = signatures(request);
    return signatures.length == 2
        && request
            .toTag()
            .filter(tag -> key.signed(calledFacts(request.callId(), tag, from), signatures[1]))
            .isPresent();
  }

  private static String[] signatures(SipMessage request) {
    return request.addresses("Route").stream()
        .findFirst()
        .flatMap(NameAddress::sipUri)
        .map(SipUri::user)
        .orElse("")
        .split("\\.", 2);
  }

  /** Phones respell a URI's parameters. */
  private List<String> calledFacts(String callId, String remoteTag, NameAddress called) {
    return List.of(
        "called",
        flowToken.text(),
        callId,
        remoteTag,
        called.identity().map(Impu::uri).orElse(called.uri()));
  }

  private List<String> facts(String callId, String remoteTag, List<NameAddress> onward) {
    List<String> facts = new ArrayList<>(List.of(flowToken.text(), callId, remoteTag));
    onward.forEach(entry -> facts.add(RouteEntry.meaning(entry)));
    return facts;
  }
}
