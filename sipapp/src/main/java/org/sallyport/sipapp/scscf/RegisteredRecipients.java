package org.sallyport.sipapp.scscf;

import java.time.InstantSource;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.sallyport.core.identity.DialPlan;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.registrar.Binding;
import org.sallyport.core.registrar.Registrations;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.core.sms.RpMessage;
import org.sallyport.core.sms.SmsAddress;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.Lia;
import org.sallyport.cx.Lir;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sipapp.common.DialledNumber;
import org.sallyport.sipapp.common.HssClient;
import org.sallyport.sipapp.smsc.Recipients;

/** Answers the SMS centre from the registrations, and else from the HSS. */
record RegisteredRecipients(
    SettingsSource config, InstantSource clock, Registrations registrations, HssClient hss)
    implements Recipients {

  @Override
  public CompletableFuture<Optional<String>> find(SmsAddress dialled) {
    List<Impu> candidates =
        dialled.text().matches("\\+?[0-9]{1,20}")
            ? DialledNumber.identities("tel:" + dialled, config.get())
            : List.of();
    Optional<Impu> registered =
        candidates.stream().filter(impu -> bindings(impu).findAny().isPresent()).findFirst();
    return (registered.isPresent()
            ? CompletableFuture.completedFuture(registered)
            : ask(candidates, Optional.empty()))
        .thenApply(found -> found.flatMap(impu -> DialledNumber.digits(impu.uri())));
  }

  /**
   * @param doubtful the first one that the HSS has neither confirmed nor denied
   */
  private CompletableFuture<Optional<Impu>> ask(List<Impu> candidates, Optional<Impu> doubtful) {
    if (candidates.isEmpty()) {
      return CompletableFuture.completedFuture(doubtful);
    }
    Optional<Impu> first = Optional.of(candidates.get(0));
    return hss.ask(new Lir(first.get()))
        .thenApply(Lia::result)
        .thenCompose(
            result ->
                result.equals(CxResult.USER_UNKNOWN)
                        || result.equals(CxResult.SERVER_NAME_NOT_STORED)
                    ? ask(
                        candidates.subList(1, candidates.size()),
                        result.equals(CxResult.USER_UNKNOWN) ? doubtful : doubtful.or(() -> first))
                    : CompletableFuture.completedFuture(first))
        .exceptionally(hssIsAway -> doubtful.or(() -> first));
  }

  @Override
  public Reach reach(String number) {
    List<Binding> all = formsOf(number).flatMap(this::bindings).toList();
    if (all.isEmpty()) {
      return Reach.NOT_REGISTERED;
    }
    return all.stream().anyMatch(RegisteredRecipients::takesSms) ? Reach.SMS : Reach.PLAIN_TEXT;
  }

  boolean takesOnlySms(Impu impu) {
    List<Binding> all = bindings(impu).toList();
    return !all.isEmpty() && all.stream().allMatch(RegisteredRecipients::takesSms);
  }

  @Override
  public List<SmsAddress> numbersOf(String identity) {
    return numbersIn(
        Impu.tryParse(identity).stream()
            .flatMap(
                impu ->
                    Stream.concat(
                        Stream.of(impu),
                        bindings(impu).flatMap(binding -> binding.identities().stream())))
            .toList());
  }

  /**
   * Open5GS's HSS writes a global number without its plus sign. Digits in a sip: URI may be an
   * IMSI.
   */
  static List<SmsAddress> numbersIn(List<Impu> identities) {
    Map<String, SmsAddress> numbers = new LinkedHashMap<>();
    for (Impu impu : identities) {
      boolean isLocal = DialledNumber.isLocal(impu.uri());
      DialledNumber.digits(impu.uri())
          .filter(digits -> digits.length() <= 20 && (impu.isTel() || !isLocal))
          .ifPresent(
              digits ->
                  numbers.putIfAbsent(
                      digits,
                      new SmsAddress(
                          (isLocal
                                      && (digits.length() <= DialPlan.MAX_SHORT_DIGITS
                                          || digits.startsWith("0"))
                                  ? ""
                                  : "+")
                              + digits)));
    }
    return List.copyOf(numbers.values());
  }

  @Override
  public String userOf(String number) {
    return formsOf(number)
        .flatMap(impu -> registrations.holding(impu).stream())
        .findFirst()
        .map(user -> user.impi().value())
        .orElse(number);
  }

  private static Stream<Impu> formsOf(String number) {
    return Stream.of("tel:+" + number, "tel:" + number).flatMap(uri -> Impu.tryParse(uri).stream());
  }

  private Stream<Binding> bindings(Impu impu) {
    return registrations.holding(impu).stream()
        .flatMap(user -> user.serving(impu, clock.instant()).stream());
  }

  private static boolean takesSms(Binding binding) {
    return NameAddress.parse(binding.contact()).parameters().containsKey(RpMessage.FEATURE_TAG);
  }
}
