package org.sallyport.management;

import jakarta.ejb.EJB;
import jakarta.enterprise.context.ApplicationScoped;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.sallyport.api.Sms;
import org.sallyport.api.Why;
import org.sallyport.core.history.Verdict;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.identity.Msisdn;
import org.sallyport.core.identity.TypedNumber;
import org.sallyport.core.sa.SaSetEntry;
import org.sallyport.core.sms.StoredSms;
import org.sallyport.hss.Subscribers;
import org.sallyport.state.RuntimeRegistry;
import org.sallyport.state.sa.SaManager;
import org.sallyport.state.sms.SmsStorage;

/** Finds a user's short messages. */
@ApplicationScoped
public class ShortMessages {
  @EJB private SmsStorage storage;
  @EJB private RuntimeRegistry registry;
  @EJB private Subscribers subscribers;
  @EJB private SaManager sas;

  /** Newest first. For nobody in particular, they are everybody's. */
  public List<StoredSms> latest(String who, long beforeId, int limit) {
    if (who.isBlank()) {
      return storage.rows().latest(List.of(), beforeId, limit);
    }
    List<String> numbers =
        Stream.concat(Stream.of(TypedNumber.plain(who).replace("+", "")), numbersOf(who).stream())
            .distinct()
            .toList();
    return storage.rows().latest(numbers, beforeId, limit);
  }

  /** Those that the built-in HSS gives the user, and those that its phones have registered. */
  private List<String> numbersOf(String who) {
    List<Impi> users = subscribers.resolve(who);
    Stream<String> registered =
        users.stream()
            .map(ContactKey::of)
            .flatMap(key -> sas.table().outbound(key).flatMap(SaSetEntry::ueContext).stream())
            .flatMap(phone -> phone.identitySets().stream())
            .flatMap(set -> set.associated().stream())
            .filter(Impu::isTel)
            .map(impu -> impu.uri().replaceAll("^tel:\\+?|;.*", ""));
    Stream<String> stored =
        subscribers.isBuiltIn()
            ? subscribers.find(who).stream()
                .flatMap(one -> one.msisdn().stream())
                .map(Msisdn::digits)
            : Stream.empty();
    return Stream.concat(stored, registered).toList();
  }

  /**
   * The fate of the user's last message, or the refusal of a later one, which was never stored.
   *
   * @param events the user's history, oldest first
   */
  public Optional<Why.LastMessage> last(String who, List<Why.Event> events) {
    Optional<Sms> stored =
        registry.hasDatabase() && !who.isBlank()
            ? latest(who, Long.MAX_VALUE, 1).stream().findFirst().map(one -> Sms.of(one, false))
            : Optional.empty();
    Instant since = stored.map(one -> Instant.parse(one.submitted())).orElse(Instant.MIN);
    return events.stream()
        .filter(
            event ->
                event.text().matches("sms-(?!not-delivered|unknown-report).*")
                    && Instant.parse(event.at()).isAfter(since))
        .reduce((earlier, later) -> later)
        .map(
            refused ->
                new Why.LastMessage(
                    refused.at(), null, new Verdict(refused.text(), false, refused.detail(), "")))
        .or(
            () ->
                stored.map(
                    one ->
                        new Why.LastMessage(
                            one.submitted(),
                            one,
                            new Verdict(
                                "sms-" + one.state(), one.detail().isEmpty(), one.fate(), ""))));
  }
}
