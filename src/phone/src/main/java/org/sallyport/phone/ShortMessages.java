package org.sallyport.phone;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sallyport.core.sms.Downlink;
import org.sallyport.core.sms.MalformedPduException;
import org.sallyport.core.sms.Pdu;
import org.sallyport.core.sms.RpMessage;
import org.sallyport.core.sms.SmsAddress;
import org.sallyport.core.sms.SmsSubmit;
import org.sallyport.core.sms.UserData;
import org.sallyport.phone.io.Flow;
import org.sallyport.phone.sip.SipMessage;

/** The phone's side of SMS over IP (TS 24.341 5.3.1, 5.3.2). */
final class ShortMessages {
  /** As on many lab SIMs, it is nobody's number. */
  private static final SmsAddress CENTRE = new SmsAddress("+7");

  private static final int MAX_PARTS_KEPT = 255;

  final Inbox<Sms> received;
  volatile Consumer<Sms> handler;
  private final Inbox<SipMessage> reports;
  private final List<Downlink.Deliver> parts = new ArrayList<>();
  private final AtomicInteger references =
      new AtomicInteger(ThreadLocalRandom.current().nextInt(256));
  private final UserAgent agent;

  ShortMessages(UserAgent agent, int capacity) {
    received = new Inbox<>(capacity);
    reports = new Inbox<>(capacity);
    handler = received::add;
    this.agent = agent;
  }

  /** Returns once the centre has acknowledged each part. */
  void send(String number, String text, boolean wantsReport) {
    SmsAddress to = SmsAddress.parse(number);
    for (UserData part : UserData.split(text, references.incrementAndGet() & 0xFF)) {
      int reference = references.incrementAndGet() & 0xFF;
      RpMessage data =
          RpMessage.data(
              false,
              reference,
              CENTRE,
              new SmsSubmit(reference, to, 0, wantsReport, Optional.empty(), part).encode());
      SipMessage response =
          agent.exchange(
              "MESSAGE",
              () -> {
                Flow flow = agent.serviceFlow(agent.config.transport);
                return agent.send(request("tel:" + CENTRE, data, flow), flow);
              });
      if (!response.isSuccess()) {
        throw agent.history.failure("The SMS was refused with " + Outcome.describe(response));
      }
      RpMessage report =
          read(agent.history.await(
                  reports,
                  one -> one.header("In-Reply-To").map(response.callId()::equals).orElse(true),
                  "the SMS centre's report"))
              .orElseThrow();
      if (report.type() != RpMessage.Type.ACK) {
        throw agent.history.failure(
            "The SMS centre refused the message with RP-Cause " + report.cause());
      }
    }
  }

  /** False unless the MESSAGE is the SMS centre's. */
  boolean take(SipMessage request) {
    RpMessage message = read(request).filter(any -> agent.config.takesSms).orElse(null);
    if (message != null && message.type() == RpMessage.Type.DATA) {
      RpMessage report = RpMessage.ack(false, message.reference(), Downlink.Deliver.REPORT);
      try {
        keep(Downlink.parse(message.tpdu()));
      } catch (MalformedPduException e) {
        report = RpMessage.error(false, message.reference(), RpMessage.INVALID_CONTENT);
      }
      String centre =
          Stream.of("P-Asserted-Identity", "From")
              .flatMap(name -> request.uris(name).stream())
              .findFirst()
              .orElse("tel:" + CENTRE);
      Flow flow = agent.serviceFlow(agent.config.transport);
      agent.send(request(centre, report, flow).plus("In-Reply-To", request.callId()), flow);
    } else if (message != null) {
      reports.add(request);
    }
    return message != null;
  }

  private void keep(Downlink tpdu) {
    if (tpdu instanceof Downlink.StatusReport report) {
      handler.accept(new Sms(report.recipient().text(), "", OptionalInt.of(report.status())));
    } else if (tpdu instanceof Downlink.Deliver message) {
      Optional<UserData.Part> part = message.content().part();
      parts.add(message);
      List<Downlink.Deliver> whole =
          parts.stream()
              .filter(
                  one ->
                      one.sender().equals(message.sender())
                          && one.content()
                              .part()
                              .map(UserData.Part::reference)
                              .equals(part.map(UserData.Part::reference)))
              .sorted(
                  Comparator.comparing(
                      one -> one.content().part().map(UserData.Part::index).orElse(0)))
              .toList();
      if (whole.size() >= part.map(UserData.Part::total).orElse(1)) {
        parts.removeAll(whole);
        handler.accept(
            new Sms(
                message.sender().text(),
                whole.stream()
                    .flatMap(one -> one.content().text().stream())
                    .collect(Collectors.joining()),
                OptionalInt.empty()));
      } else if (parts.size() > MAX_PARTS_KEPT) {
        parts.remove(0);
      }
    }
  }

  private SipMessage request(String centre, RpMessage body, Flow flow) {
    return agent
        .newRequest("MESSAGE", centre, flow)
        .withBody(RpMessage.CONTENT_TYPE, body.encode().octets());
  }

  private static Optional<RpMessage> read(SipMessage request) {
    try {
      return request
              .header("Content-Type")
              .filter(RpMessage.CONTENT_TYPE::equalsIgnoreCase)
              .isPresent()
          ? Optional.of(RpMessage.parse(new Pdu(request.bodyOctets())))
          : Optional.empty();
    } catch (MalformedPduException e) {
      return Optional.empty();
    }
  }
}
