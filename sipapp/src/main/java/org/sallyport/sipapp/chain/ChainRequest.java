package org.sallyport.sipapp.chain;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.SipServletResponse;
import org.jspecify.annotations.Nullable;
import org.sallyport.container.ContextVia;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.ViaHop;
import org.sallyport.sip.transaction.RequestContext;

/** A request in a chain. Subclasses add what their interceptors learn. */
public class ChainRequest implements ChainMessage {
  private static final Set<String> DIALOG_FORMING = Set.of("INVITE", "SUBSCRIBE", "REFER");

  private final SipServletRequest request;
  private final RequestContext context;
  private @Nullable Impi user;

  public ChainRequest(SipServletRequest request) {
    this.request = request;
    context = ContextVia.find(request);
  }

  /** The request as it will be forwarded. */
  public final SipServletRequest request() {
    return request;
  }

  /** The request as it arrived. */
  public final SipMessage original() {
    return context.request();
  }

  public final boolean is(String method) {
    return original().method().equals(method);
  }

  /** A NOTIFY can come before the 200 to its SUBSCRIBE, and form the dialog (RFC 6665 4.3). */
  public final boolean formsDialog() {
    return is("NOTIFY") || (!context.isInDialog() && DIALOG_FORMING.contains(original().method()));
  }

  /** The identities in one header, without what cannot be one. */
  public final List<Impu> identities(String header) {
    return original().entries(header).stream()
        .flatMap(entry -> Impu.tryParse(NameAddress.parse(entry).uri()).stream())
        .toList();
  }

  /** The address that the first proxy saw: the last Via's {@code received}, or else its host. */
  public final Optional<InetAddress> phoneAddress() {
    List<String> vias = context.vias();
    return ViaHop.parse(vias.get(vias.size() - 1))
        .flatMap(via -> Addresses.literal(via.parameters().getOrDefault("received", via.host())));
  }

  @Override
  public final RequestContext context() {
    return context;
  }

  /** Names the user that refusals are told under. */
  public final void attributeTo(Impi impi) {
    user = impi;
  }

  @Override
  public final String who() {
    return user == null ? sender() : user.value();
  }

  @Override
  public final void refuse(Refusal refusal) {
    if (refusal.reason().status() != 0) {
      failing(refusal.reason().status());
    }
    context.refuse(refusal);
  }

  /** A failure with this status is about to be sent. */
  public void failing(int status) {}

  /** For the journal, while no user is known. */
  protected String sender() {
    return identities("P-Asserted-Identity").stream()
        .findFirst()
        .map(Impu::uri)
        .orElseGet(() -> Addresses.text(context.arrival().remote().getAddress()));
  }

  public final Step forward() {
    context.forward();
    return Step.DONE;
  }

  public final Step send(SipServletResponse response) {
    try {
      response.send();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return Step.DONE;
  }
}
