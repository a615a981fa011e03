package org.sallyport.sipapp.chain;

import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import javax.servlet.sip.SipServletRequest;
import org.jspecify.annotations.Nullable;
import org.sallyport.container.ServletMessages;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sip.message.ViaHop;

/** A request in a chain. Subclasses add what their interceptors learn. */
public class ChainRequest extends ChainMessage {
  private static final Set<String> DIALOG_FORMING = Set.of("INVITE", "SUBSCRIBE", "REFER");

  private final Supplier<SipServletRequest> servletRequest;
  private @Nullable Impi user;

  public ChainRequest(SipServletRequest request) {
    super(request);
    servletRequest = ServletMessages.whilePending(request);
  }

  public final boolean is(String method) {
    return message().method().equals(method);
  }

  public final boolean isInDialog() {
    return message().toTag().isPresent();
  }

  /** A NOTIFY can come before the 200 to its SUBSCRIBE, and form the dialog (RFC 6665 4.3). */
  public final boolean formsDialog() {
    return is("NOTIFY") || (!isInDialog() && DIALOG_FORMING.contains(message().method()));
  }

  /** The address that the first proxy saw in the last Via. */
  public final Optional<InetAddress> phoneAddress() {
    List<Optional<ViaHop>> vias = message().vias();
    return vias.get(vias.size() - 1).flatMap(ViaHop::source);
  }

  /** Takes the first Route entry off if it is ours (RFC 3261 16.4). */
  public final Optional<NameAddress> popRoute(Predicate<SipUri> isOurs) {
    List<NameAddress> route = message().addresses("Route");
    if (route.isEmpty() || route.get(0).sipUri().filter(isOurs).isEmpty()) {
      return Optional.empty();
    }
    setAddresses("Route", route.subList(1, route.size()));
    return Optional.of(route.get(0));
  }

  public final void setRequestUri(String uri) {
    editable.replace(message().withRequestUri(uri));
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
  public void refuse(Refusal refusal) {
    if (refusal.reason().status() != 0) {
      failing(refusal.reason().status());
    }
    context().refuse(refusal);
  }

  /** A failure with this status is about to be sent. */
  public void failing(int status) {}

  /** For the journal, while no user is known. */
  protected String sender() {
    return message().identities("P-Asserted-Identity").stream()
        .findFirst()
        .map(Impu::uri)
        .orElseGet(() -> Addresses.text(context().arrival().remote().getAddress()));
  }

  public final Step forward() {
    context().forward();
    return Step.DONE;
  }

  /** A response of our own, to complete and send. */
  public final ChainResponse<ChainRequest> createResponse(int status) {
    return new ChainResponse<>(this, servletRequest.get().createResponse(status));
  }
}
