package org.sallyport.sipapp.scscf;

import java.util.List;
import java.util.Optional;
import org.sallyport.core.identity.DialPlan;
import org.sallyport.core.settings.NumberKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.DialledNumber;

/**
 * Gives the caller's number the plus sign that Open5GS's HSS leaves out. With a dial plan, or at a
 * trunk, a call back to the bare digits would be taken for a national one.
 */
record GlobalCallerNumber(SettingsSource config) implements Interceptor<ScscfRequest> {
  @Override
  public Step intercept(ScscfRequest request) {
    if (!request.seeksCallee
        || request.from == PeerTrust.HOP
        || config.get(NumberKeys.COUNTRY_CODE).isEmpty()) {
      return Step.NEXT;
    }
    List<NameAddress> asserted = request.message().addresses("P-Asserted-Identity");
    Optional<String> msisdn =
        asserted.stream()
            .map(NameAddress::uri)
            .filter(uri -> uri.startsWith("tel:") && DialledNumber.isLocal(uri))
            .flatMap(uri -> DialledNumber.digits(uri).stream())
            .filter(
                digits -> digits.length() > DialPlan.MAX_SHORT_DIGITS && !digits.startsWith("0"))
            .findFirst();
    msisdn.ifPresent(
        number -> {
          request.setAddresses(
              "P-Asserted-Identity",
              asserted.stream().map(entry -> global(entry, number)).toList());
          request.setHeader(
              "From", global(request.message().address("From").orElseThrow(), number).text());
        });
    return Step.NEXT;
  }

  private NameAddress global(NameAddress entry, String number) {
    return DialledNumber.digits(entry.uri()).filter(number::equals).isPresent()
        ? new NameAddress(
            DialledNumber.withNumber(entry.uri(), number, config.get()), entry.parameters())
        : entry;
  }
}
