package org.sallyport.sipapp.pcscf.route;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javax.servlet.sip.SipServletRequest;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.identity.Impu;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.Tokens;
import org.sallyport.sipapp.pcscf.access.UeChannel;
import org.sallyport.sipapp.pcscf.access.UeRequest;

/** A phone's request other than REGISTER. */
public final class OriginatingRequest extends UeRequest {
  /** Who the phone would like to be. Some state that in the asserted header. */
  final List<Impu> preferred;

  /** Empty for an emergency caller that is not registered. */
  Optional<UeContext.Assertion> assertion = Optional.empty();

  /** The Request-URI that it goes on with. */
  String target;

  /** The route that it goes on with. */
  List<NameAddress> route = List.of();

  private @Nullable String icid;

  public OriginatingRequest(SipServletRequest request, UeChannel channel) {
    super(request, channel);
    preferred =
        Stream.of("P-Preferred-Identity", "P-Asserted-Identity")
            .flatMap(header -> message().identities(header).stream())
            .toList();
    target = message().requestUri();
  }

  /** The charging identifier that a new request goes on with. */
  String icid() {
    if (icid == null) {
      icid = Tokens.next();
    }
    return icid;
  }
}
