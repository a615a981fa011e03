package org.sallyport.sipapp.pcscf.route;

import java.util.List;
import java.util.Optional;
import javax.servlet.sip.SipServletRequest;
import org.sallyport.core.access.UeContext;
import org.sallyport.sipapp.pcscf.access.UeChannel;
import org.sallyport.sipapp.pcscf.access.UeRequest;

/** A phone's request other than REGISTER. */
public final class OriginatingRequest extends UeRequest {
  /** Empty for an emergency caller that is not registered. */
  Optional<UeContext.Assertion> assertion = Optional.empty();

  /** The Request-URI that it goes on with. */
  String target;

  /** The route that it goes on with. */
  List<String> route = List.of();

  public OriginatingRequest(SipServletRequest request, UeChannel channel) {
    super(request, channel);
    target = original().requestUri();
  }
}
