package org.sallyport.sipapp.smsc;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import org.sallyport.core.overload.TokenBuckets;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.reason.SmsReason;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.core.settings.SmsKeys;
import org.sallyport.core.sms.Downlink;
import org.sallyport.core.sms.Pdu;
import org.sallyport.core.sms.RpMessage;
import org.sallyport.core.sms.SmsAddress;
import org.sallyport.core.sms.SmsControl;
import org.sallyport.core.sms.SmsStore;
import org.sallyport.core.sms.SmsSubmit;
import org.sallyport.core.sms.StoredSms;
import org.sallyport.core.sms.UserData;
import org.sallyport.core.time.Scheduler;

/**
 * Accepts messages, and has them delivered. No method blocks. A result fails with a {@link
 * Refusal}.
 */
public final class SmsCentre implements SmsControl, AutoCloseable {
  static final int MAX_PARTS = 32;
  static final int MAX_PENDING = 500_000;

  private static final int MAX_DUE_AT_ONCE = 500;
  private static final Duration AFTER_REGISTRATION = Duration.ofMillis(500);

  /** A phone tries three times, 45 s apart (TS 23.040 9.2.3.6). */
  private static final Duration REPEATS_WITHIN = Duration.ofMinutes(5);

  private final SmsServices services;
  private final SettingsSource config;
  private final SmsStore store;
  private final Scheduler scheduler;
  private final StoreThread thread;
  private final MessageIds ids;
  private final Deliveries deliveries;
  private final TokenBuckets<String> rates;
  private final AtomicLong pending = new AtomicLong();

  SmsCentre(SmsServices services, Transmitter transmitter) {
    this.services = services;
    config = services.config();
    store = services.store();
    ids = new MessageIds(store.lastId());
    pending.set(store.pendingCount());
    List<String> awaited = store.due(Instant.ofEpochMilli(Long.MAX_VALUE), MAX_PENDING);
    scheduler = services.time().newScheduler("sms-centre");
    thread = new StoreThread(store, scheduler);
    deliveries = new Deliveries(services, thread, transmitter, ids);
    deliveries.awaited.addAll(awaited);
    rates =
        new TokenBuckets<>(
            services.time(),
            () -> new TokenBuckets.Rate(config.get(SmsKeys.SMS_RATE), Duration.ofMinutes(1)));
    scheduler.every(Duration.ofSeconds(1), () -> thread.offer(this::sweep, alreadyLogged -> {}));
  }

  private void sweep() {
    if (isOn() && (pending.get() > 0 || config.get().isClustered())) {
      store
          .due(services.time().instant().plusMillis(1), MAX_DUE_AT_ONCE)
          .forEach(recipient -> deliveries.advance(recipient, false));
      pending.set(store.pendingCount());
    }
  }

  private boolean isOn() {
    return config.get(SmsKeys.SMS_CENTRE);
  }

  /** The user has registered, or has memory again. */
  public void prompt(String number) {
    if (isOn() && (deliveries.awaited.contains(number) || config.get().isClustered())) {
      // A phone can be reached only once it has its 200.
      scheduler.after(
          AFTER_REGISTRATION,
          () ->
              thread.offer(
                  () -> deliveries.advance(number, true),
                  refusal -> services.journal().refused(number, refusal)));
    }
  }

  @Override
  public long pending() {
    return pending.get();
  }

  @Override
  public CompletableFuture<List<StoredSms>> send(SmsAddress from, SmsAddress to, String text) {
    return submit(
        from, plain(to, text, ThreadLocalRandom.current().nextInt(Integer.MAX_VALUE)), false);
  }

  /**
   * @param reference the same for a request that is repeated
   */
  static List<SmsSubmit> plain(SmsAddress to, String text, int reference) {
    return UserData.split(text, reference & 0xFF).stream()
        .map(part -> new SmsSubmit(reference, to, 0, false, Optional.empty(), part))
        .toList();
  }

  /**
   * Gives the parts once they are on disk.
   *
   * @param isPhones whether the sender's rate is limited
   */
  CompletableFuture<List<StoredSms>> submit(
      SmsAddress sender, List<SmsSubmit> parts, boolean isPhones) {
    SmsAddress dialled = parts.get(0).destination();
    if (parts.size() > MAX_PARTS) {
      return refuse(SmsReason.SMS_TOO_LONG, "The text needs more than " + MAX_PARTS + " parts.");
    }
    if (isPhones && !rates.shortfall(sender.digits()).isZero()) {
      return refuse(
          SmsReason.SMS_TOO_MANY, "The phone sends more than sms-rate messages a minute.");
    }
    if (isPhones) {
      rates.take(sender.digits(), parts.size());
    }
    return services
        .recipients()
        .find(dialled)
        .thenCompose(
            found ->
                found.isPresent()
                    ? thread.durably(() -> accept(sender, found.get(), parts))
                    : refuse(
                        SmsReason.SMS_UNKNOWN_RECIPIENT,
                        "No subscriber has the number " + dialled + "."));
  }

  private static <T> CompletableFuture<T> refuse(SmsReason reason, String text) {
    return CompletableFuture.failedFuture(new Refusal(reason, text));
  }

  private List<StoredSms> accept(SmsAddress sender, String recipient, List<SmsSubmit> parts)
      throws Refusal {
    Instant now = services.time().instant();
    List<StoredSms> earlier =
        store
            .submitted(
                sender.digits(),
                parts.get(0).reference(),
                MessageIds.firstAt(now.minus(REPEATS_WITHIN)))
            .stream()
            .filter(one -> one.recipient().equals(recipient))
            .filter(
                one ->
                    one.message()
                        .filter(same -> same.content().equals(parts.get(0).content()))
                        .isPresent())
            .toList();
    if (!earlier.isEmpty()) {
      return earlier;
    }
    List<StoredSms> queue = new ArrayList<>(store.pending(recipient));
    if (queue.size() + parts.size() > config.get(SmsKeys.SMS_QUEUE)) {
      throw new Refusal(
          SmsReason.SMS_TOO_MANY,
          "No more than sms-queue messages may wait for " + parts.get(0).destination() + ".");
    }
    if (pending.get() >= MAX_PENDING) {
      throw new Refusal(SmsReason.SMS_TOO_MANY, MAX_PENDING + " messages are waiting.");
    }
    List<StoredSms> added =
        parts.stream()
            .map(part -> stored(sender, recipient, part, now))
            .map(one -> queue.isEmpty() ? one : behind(queue.get(0), one))
            .toList();
    store.add(added);
    pending.addAndGet(added.size());
    queue.addAll(added);
    deliveries.advance(recipient, queue, queue.get(0).progress().attempts() == 0);
    return added;
  }

  /** It needs no look before the first one does. */
  private static StoredSms behind(StoredSms first, StoredSms added) {
    Instant at = Collections.min(List.of(first.progress().at(), added.validUntil()));
    return added.with(
        added.progress().to(StoredSms.State.WAITING, at, Deliveries.behind(first.progress())));
  }

  private StoredSms stored(SmsAddress sender, String recipient, SmsSubmit part, Instant now) {
    Duration longest = config.get(SmsKeys.SMS_VALIDITY);
    Duration validity =
        part.validity().filter(asked -> asked.compareTo(longest) < 0).orElse(longest);
    Pdu tpdu =
        new Downlink.Deliver(
                sender, part.protocol(), part.wantsReport(), SmsServices.local(now), part.content())
            .encode();
    return new StoredSms(
        ids.next(now),
        sender.digits(),
        recipient,
        part.destination(),
        part.reference(),
        now,
        now.plus(validity.isNegative() ? Duration.ZERO : validity),
        () -> tpdu,
        new StoredSms.Progress(StoredSms.State.WAITING, 0, now, "", ""));
  }

  /** Takes a phone's RP-ACK or RP-ERROR, and ends when that is on disk. */
  CompletableFuture<Boolean> report(
      List<SmsAddress> numbers, Optional<String> inReplyTo, RpMessage report) {
    return thread.durably(
        () -> {
          for (SmsAddress number : numbers) {
            if (deliveries.reported(number.digits(), inReplyTo, report)) {
              return true;
            }
          }
          throw new Refusal(
              SmsReason.SMS_UNKNOWN_REPORT, "The phone's report fits no message that awaits one.");
        });
  }

  @Override
  public void close() {
    scheduler.close();
  }
}
