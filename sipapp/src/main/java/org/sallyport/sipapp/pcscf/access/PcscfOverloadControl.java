package org.sallyport.sipapp.pcscf.access;

import java.net.InetAddress;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.IntConsumer;
import org.sallyport.core.access.NonIpsecChallenges;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.Prefix;
import org.sallyport.core.net.Transport;
import org.sallyport.core.overload.RegisterConcurrencyLimiter;
import org.sallyport.core.overload.RegisterRateLimiter;
import org.sallyport.core.overload.TransactionLimiter;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.core.sms.MalformedPduException;
import org.sallyport.core.sms.Pdu;
import org.sallyport.core.sms.RpMessage;
import org.sallyport.core.time.Scheduler;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.overload.OverloadControl;
import org.sallyport.sip.overload.OverloadControl.Priority;
import org.sallyport.sip.transport.PeerChannel;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.common.HssMonitor;
import org.sallyport.sipapp.common.Register;

/** The P-CSCF's admission control. What it lets in is all the work that the core can be given. */
public final class PcscfOverloadControl implements OverloadControl, AutoCloseable {
  private final SettingsSource config;

  private final Journal journal;
  private final CoreTopology topology;
  private final UeLocator phones;
  private final NonIpsecChallenges challenges;
  private final RegisterConcurrencyLimiter concurrency;
  private final RegisterRateLimiter attempts;
  private final TransactionLimiter transactions = new TransactionLimiter();
  private final HssMonitor hss;
  private final Scheduler scheduler;

  public PcscfOverloadControl(
      SettingsSource config,
      InstantSource clock,
      Journal journal,
      CoreTopology topology,
      UeLocator phones,
      NonIpsecChallenges challenges,
      HssMonitor hss,
      Scheduler scheduler) {
    this.hss = hss;
    this.scheduler = scheduler;
    this.config = config;

    this.journal = journal;
    this.topology = topology;
    this.phones = phones;
    this.challenges = challenges;
    Random random = new Random();
    concurrency =
        new RegisterConcurrencyLimiter(
            () -> config.get(SettingKeys.MAX_REGISTERING), clock, random);
    attempts = new RegisterRateLimiter(config, clock, random);
    scheduler.every(Duration.ofMillis(100), concurrency::sweep);
  }

  public RegisterConcurrencyLimiter concurrency() {
    return concurrency;
  }

  @Override
  public Priority priority(SipMessage message, Flow arrival) {
    if (needs(arrival)) {
      return OverloadControl.super.priority(message, arrival);
    }
    return isEmergency(message) ? Priority.REGISTRATION : Priority.UNAUTHENTICATED;
  }

  /** Only a first REGISTER: the answer to a challenge has had most of its work done. */
  @Override
  public Optional<Refusal> shed(SipMessage message, Flow arrival) {
    InetAddress source = arrival.remote().getAddress();
    return Register.in(message)
        .filter(
            register ->
                message.isRequest()
                    && !challenges.isOpen(register.contactKey(), register.nonce(), source))
        .map(
            register -> {
              Refusal refusal = hss.rootCause(concurrency.refuse());
              journal.refused(register.impi().value(), refusal);
              return refusal;
            });
  }

  /** Only what a phone begins: the core's work on all else would be lost. */
  @Override
  public Optional<Refusal> putOff(SipMessage request, Flow arrival, PeerChannel channel) {
    if (!(channel instanceof UeChannel phone) || isPressing(request) || isSmsReport(request)) {
      return Optional.empty();
    }
    Refusal refusal =
        Refusal.forNow(
            AccessReason.CORE_BUSY, "Phones are sending more requests than the core can take.");
    journal.refused(RequestSender.of(request, arrival, phone).who(), refusal);
    return Optional.of(refusal);
  }

  /** Without it the message would be sent again. */
  private static boolean isSmsReport(SipMessage request) {
    if (!request.method().equals("MESSAGE")
        || request
            .first("Content-Type")
            .filter(RpMessage.CONTENT_TYPE::equalsIgnoreCase)
            .isEmpty()) {
      return false;
    }
    try {
      return RpMessage.parse(new Pdu(request.body())).type() != RpMessage.Type.DATA;
    } catch (MalformedPduException e) {
      return false;
    }
  }

  /** Only IPsec lets a packet reach a protected port. */
  @Override
  public boolean needs(Flow flow) {
    if (topology.isOnCore(flow)) {
      InetAddress sender = flow.remote().getAddress();
      return sender.equals(flow.local().getAddress()) || topology.peers().isPcscfPeer(sender);
    }
    boolean open =
        flow.transport() == Transport.TLS
            || flow.local().getPort() == config.get(SettingKeys.SIP_PORT);
    return !open || phones.userAt(flow).isPresent();
  }

  @Override
  public CompletableFuture<IntConsumer> enter(
      SipMessage request, Flow arrival, PeerChannel channel) {
    if (!(channel instanceof UeChannel phone)) {
      return OPEN.enter(request, arrival, channel);
    }
    RequestSender sender = RequestSender.of(request, arrival, phone);
    // A sender's other requests can keep it neither from an emergency call nor from ending a call.
    Object account = List.of(sender.sender(), isEmergency(request), request.toTag().isPresent());
    CompletableFuture<IntConsumer> entered;
    try {
      transactions.begin(account, sender.mostOpen(), isPressing(request));
      entered =
          request.method().equals("REGISTER")
              ? register(sender)
              : OPEN.enter(request, arrival, channel);
    } catch (Refusal refusal) {
      journal.refused(sender.who(), refusal);
      return CompletableFuture.failedFuture(refusal);
    }
    return entered.handle(
        (onEnd, failure) -> {
          if (failure == null) {
            return onEnd.andThen(status -> transactions.end(account));
          }
          transactions.end(account);
          Refusal refusal = hss.rootCause(Refusal.within(failure));
          journal.refused(sender.who(), refusal);
          throw new CompletionException(refusal);
        });
  }

  private CompletableFuture<IntConsumer> register(RequestSender sender) {
    RegisterRateLimiter.Account account =
        new RegisterRateLimiter.Account(
            Prefix.ofHost(sender.source()),
            sender
                .register()
                .filter(named -> !phones.isAt(named.contactKey(), sender.source()))
                .map(Register::impi));
    int charged = sender.isProven() ? 0 : 1;
    try {
      if (charged > 0) {
        attempts.charge(account);
      }
    } catch (Refusal refusal) {
      return CompletableFuture.failedFuture(refusal);
    }
    boolean answers = sender.answers(challenges);
    return concurrency
        .take(
            answers || sender.isProven()
                ? RegisterConcurrencyLimiter.Priority.KNOWN
                : RegisterConcurrencyLimiter.Priority.UNAUTHENTICATED)
        .whenComplete((permit, failure) -> attempts.refund(account, failure == null ? 0 : charged))
        .thenApply(
            permit ->
                status -> {
                  // A success also makes good the REGISTER that was challenged.
                  attempts.refund(account, status / 100 == 2 ? charged + (answers ? 1 : 0) : 0);
                  concurrency.leave();
                });
  }

  /** Calls must be able to end, and emergency calls to begin. */
  private boolean isPressing(SipMessage request) {
    return request.toTag().isPresent() || isEmergency(request);
  }

  private boolean isEmergency(SipMessage message) {
    return message.isRequest()
        && !message.method().equals("REGISTER")
        && EmergencyService.of(message.requestUri(), config.get()).isPresent();
  }

  @Override
  public void close() {
    scheduler.close();
  }
}
