package org.sallyport.sipapp.common;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.text.Token;
import org.sallyport.sip.SipReason;
import org.sallyport.sipapp.chain.ChainRequest;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;

/**
 * Refuses a request that requires of us what we do not know (RFC 3261 8.2.2.3, 16.3 step 5).
 *
 * @param supported option tags in lower case
 */
public record RequiredExtensions(String header, Set<String> supported)
    implements Interceptor<ChainRequest> {
  /** A P-CSCF of another make may have left sec-agree in. */
  public static final RequiredExtensions OF_PROXY =
      new RequiredExtensions("Proxy-Require", Set.of("sec-agree", "privacy"));

  public static final RequiredExtensions OF_REGISTRAR =
      new RequiredExtensions("Require", Set.of("sec-agree", "path", "outbound"));

  @Override
  public Step intercept(ChainRequest request) throws Refusal {
    List<String> unknown =
        request.message().entries(header).stream()
            .filter(tag -> !supported.contains(tag.toLowerCase(Locale.ROOT)))
            .toList();
    if (unknown.isEmpty() || request.is("ACK")) {
      return Step.NEXT;
    }
    String tags = unknown.stream().filter(Token::is).limit(16).collect(Collectors.joining(", "));
    throw new Refusal(
        SipReason.BAD_EXTENSION,
        header + " names an extension that we do not have: " + tags + ".",
        Map.of("Unsupported", tags));
  }
}
