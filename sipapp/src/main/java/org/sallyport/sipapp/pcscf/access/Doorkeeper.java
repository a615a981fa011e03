package org.sallyport.sipapp.pcscf.access;

import java.net.InetAddress;
import java.time.Duration;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.IntConsumer;
import org.sallyport.container.Admission;
import org.sallyport.container.Leg;
import org.sallyport.container.Link;
import org.sallyport.container.message.Envelope;
import org.sallyport.core.access.PlainChallenges;
import org.sallyport.core.admission.Attempts;
import org.sallyport.core.admission.Seats;
import org.sallyport.core.admission.Transactions;
import org.sallyport.core.net.Prefix;
import org.sallyport.core.net.Transport;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.Catalogue;
import org.sallyport.core.time.Ticker;
import org.sallyport.sipapp.common.Environment;
import org.sallyport.sipapp.common.Register;

/** The P-CSCF's admission control. What it lets in is all the work that the core can be given. */
public final class Doorkeeper implements Admission, AutoCloseable {
  private final Environment environment;
  private final Phones phones;
  private final PlainChallenges challenges;
  private final Seats seats;
  private final Attempts attempts;
  private final Transactions transactions = new Transactions();
  private final Ticker ticker = new Ticker("pcscf-admission");

  public Doorkeeper(Environment environment, Phones phones, PlainChallenges challenges) {
    this.environment = environment;
    this.phones = phones;
    this.challenges = challenges;
    Random random = new Random();
    seats =
        new Seats(() -> environment.get(Catalogue.MAX_REGISTERING), environment.clock(), random);
    attempts = new Attempts(environment.source(), environment.clock(), random);
    ticker.every(Duration.ofMillis(100), seats::sweep);
  }

  @Override
  public Rank rank(Envelope message, Link arrival) {
    if (needs(arrival)) {
      return Admission.super.rank(message, arrival);
    }
    return isEmergency(message) ? Rank.REGISTRATION : Rank.STRANGER;
  }

  /** Only a first REGISTER: the answer to a challenge has had most of its work done. */
  @Override
  public Optional<Refusal> shed(Envelope message, Link arrival) {
    InetAddress source = arrival.remote().getAddress();
    return Register.in(message)
        .filter(
            register ->
                message.isRequest()
                    && !challenges.isOpen(register.impi(), register.nonce(), source))
        .map(
            register -> {
              Refusal refusal = seats.refuse();
              environment.journal().refused(register.impi().value(), refusal);
              return refusal;
            });
  }

  /** Only what a phone begins: the core's work on all else would be lost. */
  @Override
  public Optional<Refusal> putOff(Envelope request, Link arrival, Leg leg) {
    if (!(leg instanceof PhoneLeg phone) || isPressing(request)) {
      return Optional.empty();
    }
    Refusal refusal =
        Refusal.forNow(
            AccessReason.CORE_BUSY, "Phones are sending more requests than the core can take.");
    environment.journal().refused(Applicant.of(request, arrival, phone).who(), refusal);
    return Optional.of(refusal);
  }

  /** Only IPsec lets a packet reach a protected port. */
  @Override
  public boolean needs(Link link) {
    if (environment.isOnCore(link)) {
      InetAddress sender = link.remote().getAddress();
      return sender.equals(link.local().getAddress()) || environment.settings().isCorePeer(sender);
    }
    boolean open =
        link.transport() == Transport.TLS
            || link.local().getPort() == environment.get(Catalogue.SIP_PORT);
    return !open || phones.userAt(link).isPresent();
  }

  @Override
  public CompletableFuture<IntConsumer> enter(Envelope request, Link arrival, Leg leg) {
    if (!(leg instanceof PhoneLeg phone)) {
      return OPEN.enter(request, arrival, leg);
    }
    Applicant applicant = Applicant.of(request, arrival, phone);
    CompletableFuture<IntConsumer> entered;
    try {
      transactions.begin(applicant.sender(), applicant.mostOpen(), isPressing(request));
      entered =
          request.method().equals("REGISTER")
              ? register(applicant)
              : OPEN.enter(request, arrival, leg);
    } catch (Refusal refusal) {
      environment.journal().refused(applicant.who(), refusal);
      return CompletableFuture.failedFuture(refusal);
    }
    return entered.handle(
        (onEnd, failure) -> {
          if (failure == null) {
            return onEnd.andThen(status -> transactions.end(applicant.sender()));
          }
          transactions.end(applicant.sender());
          Refusal refusal = Refusal.within(failure);
          environment.journal().refused(applicant.who(), refusal);
          throw new CompletionException(refusal);
        });
  }

  private CompletableFuture<IntConsumer> register(Applicant applicant) {
    Attempts.Debtor debtor =
        new Attempts.Debtor(
            Prefix.ofHost(applicant.source()),
            applicant.named().filter(impi -> !phones.isAt(impi, applicant.source())));
    int charged = applicant.isProven() ? 0 : 1;
    try {
      if (charged > 0) {
        attempts.charge(debtor);
      }
    } catch (Refusal refusal) {
      return CompletableFuture.failedFuture(refusal);
    }
    boolean answers = applicant.answers(challenges);
    return seats
        .take(answers || applicant.isProven() ? Seats.Claim.KNOWN : Seats.Claim.STRANGER)
        .whenComplete((seat, failure) -> attempts.refund(debtor, failure == null ? 0 : charged))
        .thenApply(
            seat ->
                status -> {
                  // A success also makes good the REGISTER that was challenged.
                  attempts.refund(debtor, status / 100 == 2 ? charged + (answers ? 1 : 0) : 0);
                  seats.leave();
                });
  }

  /** Calls must be able to end, and emergency calls to begin. */
  private boolean isPressing(Envelope request) {
    return request.toTag().isPresent() || isEmergency(request);
  }

  private boolean isEmergency(Envelope message) {
    return message.isRequest()
        && !message.method().equals("REGISTER")
        && EmergencyService.of(message.requestUri(), environment.settings()).isPresent();
  }

  @Override
  public void close() {
    ticker.close();
  }
}
