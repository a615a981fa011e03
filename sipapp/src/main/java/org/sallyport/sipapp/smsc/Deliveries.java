package org.sallyport.sipapp.smsc;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.reason.SmsReason;
import org.sallyport.core.settings.SmsKeys;
import org.sallyport.core.sms.Downlink;
import org.sallyport.core.sms.Pdu;
import org.sallyport.core.sms.RpMessage;
import org.sallyport.core.sms.SmsStore;
import org.sallyport.core.sms.StoredSms;
import org.sallyport.core.sms.StoredSms.Progress;
import org.sallyport.core.sms.StoredSms.State;
import org.sallyport.core.sms.UserData;

/**
 * Takes each recipient's messages to it, one at a time and in order. An attempt is on disk before
 * it leaves, so that its report counts after a restart, and at any node. It runs on the store's
 * thread.
 */
final class Deliveries {
  /** TR1N is at most 45 s (TS 24.011 10). */
  static final Duration REPORT_LIMIT = Duration.ofSeconds(45);

  private static final Duration FIRST_RETRY = Duration.ofSeconds(30);
  private static final Duration LONGEST_RETRY = Duration.ofMinutes(30);
  private static final Duration PARTS_LIMIT = Duration.ofMinutes(1);
  private static final Set<Integer> PASSING_CAUSES =
      Set.of(RpMessage.TEMPORARY_FAILURE, RpMessage.CONGESTION);

  /** Those with pending messages, so that other users' registrations cost no query. */
  final Set<String> awaited = ConcurrentHashMap.newKeySet();

  private final SmsServices services;
  private final SmsStore store;
  private final StoreThread thread;
  private final Transmitter transmitter;
  private final MessageIds ids;

  Deliveries(SmsServices services, StoreThread thread, Transmitter transmitter, MessageIds ids) {
    this.services = services;
    this.thread = thread;
    this.transmitter = transmitter;
    this.ids = ids;
    store = services.store();
  }

  /**
   * Does what is due for the recipient.
   *
   * @param isPrompted whether something has changed, so that a pause need not be waited out
   */
  void advance(String recipient, boolean isPrompted) {
    advance(recipient, store.pending(recipient), isPrompted);
  }

  void advance(String recipient, List<StoredSms> pending, boolean isPrompted) {
    Instant now = services.time().instant();
    List<StoredSms> queue = pending.stream().filter(one -> !expires(one, now)).toList();
    if (queue.isEmpty()) {
      awaited.remove(recipient);
      return;
    }
    awaited.add(recipient);
    StoredSms first = queue.get(0);
    Progress progress = first.progress();
    boolean isSent = progress.state() == State.SENT;
    if (progress.at().isAfter(now) && (isSent || !isPrompted)) {
      if (queue.stream().anyMatch(one -> !one.progress().at().isAfter(now))) {
        store.postpone(recipient, now, progress.at(), behind(progress));
      }
    } else if (isSent && !isPrompted) {
      retry(first, "the phone sent no report");
    } else {
      switch (services.recipients().reach(recipient)) {
        case NOT_REGISTERED -> hold(first, LONGEST_RETRY, "the recipient is not registered");
        case SMS -> sendSms(first);
        case PLAIN_TEXT -> sendText(queue, now);
      }
    }
  }

  /** Each message gets one attempt, however short its validity. */
  private boolean expires(StoredSms message, Instant now) {
    Progress progress = message.progress();
    boolean isOver =
        !message.validUntil().isAfter(now)
            && !progress.at().isAfter(now)
            && (progress.attempts() > 0 || !progress.detail().isEmpty());
    if (isOver) {
      finish(
          message,
          State.EXPIRED,
          progress.state() == State.SENT ? "the phone sent no report" : progress.detail());
    }
    return isOver;
  }

  /** Takes a phone's RP-ACK or RP-ERROR. False if it fits no message. */
  boolean reported(String recipient, Optional<String> inReplyTo, RpMessage report) {
    List<StoredSms> queue = store.pending(recipient);
    StoredSms sent =
        queue.stream()
            .filter(one -> one.progress().attempts() > 0 && one.rpReference() == report.reference())
            .filter(
                one ->
                    one.progress().attempts() > 1
                        || inReplyTo.map(one.progress().callId()::equals).orElse(true))
            .findFirst()
            .orElse(null);
    if (sent == null) {
      return false;
    }
    String refusal = "the phone answered with RP-Cause " + report.cause();
    if (report.cause() == RpMessage.MEMORY_FULL) {
      hold(sent, LONGEST_RETRY, "the phone's memory is full");
    } else if (PASSING_CAUSES.contains(report.cause())) {
      retry(sent, refusal);
    } else {
      boolean isAck = report.type() == RpMessage.Type.ACK;
      finish(sent, isAck ? State.DELIVERED : State.FAILED, isAck ? "" : refusal);
      advance(recipient, queue.stream().filter(one -> one.id() != sent.id()).toList(), true);
    }
    return true;
  }

  private void sendSms(StoredSms message) {
    Pdu tpdu = message.tpdu().get();
    if (tpdu.length() == 0) {
      giveUp(message, "the stored message is damaged");
      return;
    }
    RpMessage body =
        RpMessage.data(
            true, message.rpReference(), services.config().get(SmsKeys.SMS_CENTRE_NUMBER), tpdu);
    send(message, transmitter.sms(message.recipient(), body), Optional.empty());
  }

  /** A softphone gets a long message whole, and its 200 is the report. */
  private void sendText(List<StoredSms> queue, Instant now) {
    StoredSms first = queue.get(0);
    Downlink.Deliver message =
        first.message().filter(one -> one.content().text().isPresent()).orElse(null);
    if (message == null) {
      giveUp(first, "the recipient takes only plain text");
      return;
    }
    Optional<UserData.Part> part = message.content().part();
    List<StoredSms> parts = part.isEmpty() ? List.of(first) : partsOf(queue, part.get());
    Duration patience = Duration.between(now, first.submitted().plus(PARTS_LIMIT));
    if (parts.size() < part.map(UserData.Part::total).orElse(1) && patience.toMillis() > 0) {
      hold(first, patience, "further parts are awaited");
      return;
    }
    String text =
        parts.stream()
            .flatMap(one -> one.message().stream())
            .flatMap(one -> one.content().text().stream())
            .collect(Collectors.joining());
    send(
        first,
        transmitter.text(message.sender(), first.recipient(), text),
        Optional.of(parts.stream().map(StoredSms::id).toList()));
  }

  private static List<StoredSms> partsOf(List<StoredSms> queue, UserData.Part any) {
    return queue.stream()
        .filter(one -> one.sender().equals(queue.get(0).sender()))
        .filter(
            one ->
                partOf(one)
                    .filter(
                        part -> part.reference() == any.reference() && part.total() == any.total())
                    .isPresent())
        .sorted(Comparator.comparingInt(one -> partOf(one).orElseThrow().index()))
        .toList();
  }

  private static Optional<UserData.Part> partOf(StoredSms one) {
    return one.message().flatMap(message -> message.content().part());
  }

  /**
   * @param deliveredBy2xx the ids of the messages that need no report
   */
  private void send(
      StoredSms message, Transmitter.Prepared request, Optional<List<Long>> deliveredBy2xx) {
    Progress sent =
        new Progress(
            State.SENT,
            message.progress().attempts() + 1,
            services.time().instant().plus(REPORT_LIMIT),
            request.callId(),
            "");
    if (!store.move(message, sent, List.of())) {
      return;
    }
    thread.afterDisk(
        () ->
            request.send(
                status -> {
                  if (status >= 300) {
                    later(
                        message,
                        () -> retry(message.with(sent), "the attempt ended with " + status));
                  } else {
                    deliveredBy2xx.ifPresent(
                        parts -> later(message, () -> delivered(message.recipient(), parts)));
                  }
                }));
  }

  private void delivered(String recipient, List<Long> parts) {
    store.pending(recipient).stream()
        .filter(one -> parts.contains(one.id()))
        .forEach(one -> finish(one, State.DELIVERED, ""));
    advance(recipient, true);
    thread.afterDisk(() -> {});
  }

  private void retry(StoredSms message, String why) {
    Duration pause =
        FIRST_RETRY.multipliedBy(1L << Math.min(message.progress().attempts() - 1, 10));
    hold(message, Collections.min(List.of(pause, LONGEST_RETRY)), why);
  }

  private void hold(StoredSms first, Duration pause, String why) {
    Instant now = services.time().instant();
    Instant until = Collections.min(List.of(now.plus(pause), first.validUntil()));
    if (store.move(first, first.progress().to(State.WAITING, until, why), List.of())) {
      store.postpone(first.recipient(), now, until, why);
    }
  }

  /** Why the messages after one in this state wait. */
  static String behind(Progress first) {
    return first.state() == State.SENT ? "an earlier message is on its way" : first.detail();
  }

  private void giveUp(StoredSms message, String why) {
    finish(message, State.FAILED, why);
    later(message, () -> advance(message.recipient(), true));
  }

  private void finish(StoredSms message, State end, String why) {
    Instant now = services.time().instant();
    List<StoredSms> reports =
        message
            .message()
            .filter(Downlink.Deliver::isReported)
            .map(deliver -> statusReport(message, deliver, end, now))
            .stream()
            .toList();
    if (!store.move(message, message.progress().to(end, now, why), reports)) {
      return;
    }
    reports.forEach(report -> later(message, () -> advance(report.recipient(), false)));
    if (end != State.DELIVERED && !message.sender().isEmpty()) {
      services
          .journal()
          .refused(
              services.recipients().userOf(message.sender()),
              new Refusal(
                  SmsReason.SMS_NOT_DELIVERED,
                  "The SMS to "
                      + message.dialled()
                      + (end == State.EXPIRED ? " expired, since " : " failed, since ")
                      + why
                      + "."));
    }
  }

  /** TS 23.040 3.2.9. */
  private StoredSms statusReport(
      StoredSms message, Downlink.Deliver deliver, State end, Instant now) {
    int status =
        switch (end) {
          case DELIVERED -> Downlink.StatusReport.DELIVERED;
          case EXPIRED -> Downlink.StatusReport.EXPIRED;
          default -> Downlink.StatusReport.REMOTE_ERROR;
        };
    Pdu tpdu =
        new Downlink.StatusReport(
                message.reference(),
                message.dialled(),
                deliver.accepted(),
                SmsServices.local(now),
                status)
            .encode();
    return new StoredSms(
        ids.next(now),
        "",
        message.sender(),
        deliver.sender(),
        0,
        now,
        now.plus(services.config().get(SmsKeys.SMS_VALIDITY)),
        () -> tpdu,
        new Progress(State.WAITING, 0, now, "", ""));
  }

  private void later(StoredSms about, Runnable work) {
    thread.offer(work, refusal -> services.journal().refused(about.recipient(), refusal));
  }
}
