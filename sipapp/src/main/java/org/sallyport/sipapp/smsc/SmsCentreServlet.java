package org.sallyport.sipapp.smsc;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.servlet.sip.ServletParseException;
import javax.servlet.sip.SipApplicationSession;
import javax.servlet.sip.SipFactory;
import javax.servlet.sip.SipServlet;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.SipServletResponse;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.reason.Reason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.reason.SmsReason;
import org.sallyport.core.sms.MalformedPduException;
import org.sallyport.core.sms.Pdu;
import org.sallyport.core.sms.RpMessage;
import org.sallyport.core.sms.SmsAddress;
import org.sallyport.core.sms.SmsSubmit;
import org.sallyport.core.sms.StoredSms;

/** Takes the phones' MESSAGE requests (TS 24.341 5.3.3.4). It acknowledges only what is on disk. */
@javax.servlet.sip.annotation.SipServlet(name = SmsCentreServlet.NAME)
@SuppressWarnings("FutureReturnValueIgnored") // Each outcome is answered.
public final class SmsCentreServlet extends SipServlet {
  public static final String NAME = "sms-centre";

  private static final long serialVersionUID = 1L;
  private static final Pattern CHARSET =
      Pattern.compile("(?i)charset\\s*=\\s*\"?([a-z0-9][a-z0-9._-]*)");

  private final transient SmsServices services;
  private transient @Nullable MessageRequests requests;
  private transient volatile @Nullable SmsCentre centre;

  public SmsCentreServlet(SmsServices services) {
    this.services = services;
  }

  /** What phones see as the sender, and send their reports to. */
  public static String uriIn(String domain) {
    return "sip:" + NAME + "@" + domain;
  }

  @Override
  public void init() {
    requests =
        new MessageRequests(
            (SipFactory) getServletContext().getAttribute(SIP_FACTORY), services.config());
    centre = new SmsCentre(services, requests);
  }

  public SmsCentre centre() {
    return Objects.requireNonNull(centre);
  }

  @Override
  protected void doMessage(SipServletRequest request) throws ServletParseException, IOException {
    String identity = request.getAddressHeader("P-Asserted-Identity").getURI().toString();
    Submission from = new Submission(request, identity, services.recipients().numbersOf(identity));
    byte[] body = bodyOf(request);
    String type = String.valueOf(request.getContentType());
    if (type.toLowerCase(Locale.ROOT).startsWith(RpMessage.CONTENT_TYPE)) {
      takeRp(from, new Pdu(body));
    } else {
      Matcher named = CHARSET.matcher(type);
      Charset charset =
          named.find() && Charset.isSupported(named.group(1))
              ? Charset.forName(named.group(1))
              : StandardCharsets.UTF_8;
      SmsAddress to =
          new SmsAddress(request.getRequestURI().toString().replaceAll("^tel:|;.*", ""));
      int reference =
          Objects.hash(request.getCallId(), request.getHeader("CSeq")) & Integer.MAX_VALUE;
      answer(from, submit(from, SmsCentre.plain(to, new String(body, charset), reference)));
    }
  }

  @Override
  protected void doResponse(SipServletResponse response) {
    MessageRequests.responded(response);
  }

  private record Submission(SipServletRequest request, String identity, List<SmsAddress> numbers) {}

  private void takeRp(Submission from, Pdu body) {
    int reference = body.length() > 1 ? body.at(1) : 0;
    try {
      RpMessage message = RpMessage.parse(body);
      if (message.isToPhone()) {
        refuse(
            from,
            reference,
            RpMessage.UNKNOWN_TYPE,
            malformed("its type is one that only the network sends"));
      } else if (message.type() == RpMessage.Type.DATA) {
        takeSubmit(from, reference, SmsSubmit.parse(message.tpdu(), services.time().instant()));
      } else if (message.type() == RpMessage.Type.SMMA) {
        report(from, RpMessage.ack(true, reference, Pdu.EMPTY));
        from.numbers.forEach(number -> centre().prompt(number.digits()));
      } else {
        answer(
            from,
            centre()
                .report(
                    from.numbers,
                    Optional.ofNullable(from.request.getHeader("In-Reply-To")).map(String::strip),
                    message));
      }
    } catch (MalformedPduException e) {
      refuse(from, reference, RpMessage.INVALID_CONTENT, malformed(e.getMessage()));
    }
  }

  private void takeSubmit(Submission from, int reference, SmsSubmit message) {
    submit(from, List.of(message))
        .whenComplete(
            (stored, failure) -> {
              if (failure == null) {
                report(
                    from,
                    RpMessage.ack(
                        true,
                        reference,
                        SmsSubmit.report(SmsServices.local(stored.get(0).submitted()))));
              } else {
                Refusal why = Refusal.within(failure);
                refuse(from, reference, causeOf(why), why);
              }
            });
  }

  private CompletableFuture<List<StoredSms>> submit(Submission from, List<SmsSubmit> parts) {
    return from.numbers.isEmpty()
        ? CompletableFuture.failedFuture(
            new Refusal(SmsReason.SMS_SENDER_WITHOUT_NUMBER, "The sender has no telephone number."))
        : centre().submit(from.numbers.get(0), parts, true);
  }

  private static int causeOf(Refusal why) {
    return Map.<Reason, Integer>of(
            SmsReason.SMS_UNKNOWN_RECIPIENT,
            RpMessage.UNASSIGNED_NUMBER,
            SmsReason.SMS_SENDER_WITHOUT_NUMBER,
            RpMessage.NOT_SUBSCRIBED,
            SmsReason.SMS_TOO_MANY,
            RpMessage.CONGESTION)
        .getOrDefault(why.reason(), RpMessage.TEMPORARY_FAILURE);
  }

  private static Refusal malformed(@Nullable String why) {
    return new Refusal(SmsReason.SMS_MALFORMED, "The SMS cannot be read, since " + why + ".");
  }

  private void refuse(Submission from, int reference, int cause, Refusal why) {
    record(from, why);
    report(from, RpMessage.error(true, reference, cause));
  }

  private void report(Submission to, RpMessage report) {
    String callId = to.request.getCallId();
    respond(to.request, SipServletResponse.SC_ACCEPTED, Optional.empty());
    Objects.requireNonNull(requests).answer(to.identity, callId, report);
  }

  /** For a request that gets no RP answer. */
  private void answer(Submission from, CompletableFuture<?> outcome) {
    outcome.whenComplete(
        (done, failure) -> {
          Optional<Refusal> why = Optional.ofNullable(failure).map(Refusal::within);
          why.ifPresent(refusal -> record(from, refusal));
          respond(
              from.request,
              why.map(refusal -> refusal.reason().status()).orElse(SipServletResponse.SC_ACCEPTED),
              why);
        });
  }

  private void record(Submission from, Refusal why) {
    services
        .journal()
        .refused(
            from.numbers.isEmpty()
                ? from.identity
                : services.recipients().userOf(from.numbers.get(0).digits()),
            why);
  }

  private void respond(SipServletRequest request, int status, Optional<Refusal> why) {
    try {
      SipApplicationSession session = request.getApplicationSession();
      SipServletResponse response = request.createResponse(status);
      why.ifPresent(
          refusal ->
              response.addHeader(
                  "Warning",
                  "399 sallyport \""
                      + refusal.reason().code()
                      + ": "
                      + refusal.text().replaceAll("[\"\\\\]", "'")
                      + "\""));
      response.send();
      if (session.isValid()) {
        session.invalidate();
      }
    } catch (IOException | IllegalStateException e) {
      log("A MESSAGE could not be answered: " + e.getClass().getName());
    }
  }

  private static byte[] bodyOf(SipServletRequest request) throws IOException {
    return Objects.requireNonNullElse(request.getRawContent(), new byte[0]);
  }

  @Override
  public void destroy() {
    Optional.ofNullable(centre).ifPresent(SmsCentre::close);
  }
}
