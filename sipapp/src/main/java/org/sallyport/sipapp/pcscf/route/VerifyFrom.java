package org.sallyport.sipapp.pcscf.route;

import java.util.List;
import java.util.stream.Stream;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.identity.Impu;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.DialledNumber;

/**
 * Lets only a From pass that is the sender's or anonymous, since a callee that gets no asserted
 * identity shows From. Any other is replaced rather than refused: phones spell their own number in
 * more ways than we can know.
 */
final class VerifyFrom implements Interceptor<OriginatingRequest> {
  private static final String ANONYMOUS = "\"Anonymous\" <sip:anonymous@anonymous.invalid>";

  /** With fewer digits, a display name is not taken for a phone number. */
  private static final int NUMBER_DIGITS = 5;

  @Override
  public Step intercept(OriginatingRequest request) {
    SipMessage message = request.message();
    NameAddress from = message.address("From").orElseThrow();
    List<Impu> own = request.channel().ueContext().map(UeContext::identities).orElse(List.of());
    boolean isTrue =
        isAnonymous(from)
            || isOwn(from, own)
            || request.channel().owner().wasCalledAs(message, from);
    if (!isTrue || showsOtherNumber(from, own)) {
      String tag = message.fromTag().map(value -> ";tag=" + value).orElse("");
      request.setHeader("From", (isTrue ? "<" + from.uri() + ">" : replacement(request)) + tag);
    }
    return Step.NEXT;
  }

  /** A caller asks for privacy once, and not in each later request. */
  private static String replacement(OriginatingRequest request) {
    boolean mayBePrivate =
        request.isInDialog()
            || request.message().lines("Privacy").stream()
                .anyMatch(value -> !value.equalsIgnoreCase("none"));
    return request
        .assertion
        .filter(any -> !mayBePrivate)
        .map(assertion -> "<" + assertion.identities().get(0) + ">")
        .orElse(ANONYMOUS);
  }

  /** RFC 3323 4.1.1.3. */
  private static boolean isAnonymous(NameAddress from) {
    return from.sipUri().filter(uri -> uri.user().equalsIgnoreCase("anonymous")).isPresent();
  }

  private static boolean isOwn(NameAddress from, List<Impu> own) {
    return from.identity().filter(own::contains).isPresent()
        || DialledNumber.digits(from.uri())
            .filter(digits -> numbers(own).anyMatch(digits::equals))
            .isPresent();
  }

  /** A national form of the sender's own number differs only at its start. */
  private static boolean showsOtherNumber(NameAddress from, List<Impu> own) {
    String digits = from.displayName().replaceAll("[^0-9]", "");
    return digits.length() >= NUMBER_DIGITS
        && numbers(own).noneMatch(number -> number.endsWith(digits.replaceFirst("^0+", "")));
  }

  private static Stream<String> numbers(List<Impu> identities) {
    return identities.stream().flatMap(impu -> DialledNumber.digits(impu.uri()).stream());
  }
}
