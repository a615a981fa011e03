package org.sallyport.sipapp.pcscf.route;

import java.util.List;
import java.util.Objects;
import javax.servlet.sip.SipServletRequest;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.access.UeContext;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sipapp.chain.ChainRequest;
import org.sallyport.sipapp.pcscf.access.UeChannel;

/** A request from the core. */
public final class TerminatingRequest extends ChainRequest {
  /** Our Record-Route entry as the core must see it, and those after it. */
  List<NameAddress> recordRoute = List.of();

  private @Nullable UeChannel phone;

  public TerminatingRequest(SipServletRequest request) {
    super(request);
  }

  void isFor(UeChannel channel) {
    phone = channel;
    channel.ueContext().map(UeContext::impi).ifPresent(this::attributeTo);
  }

  UeChannel phone() {
    return Objects.requireNonNull(phone);
  }
}
