package org.sallyport.hss.radius;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.AccountingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.hss.bearer.AccountingUser;
import org.sallyport.hss.bearer.Bearers;
import org.sallyport.hss.subscriber.Bearer;
import org.sallyport.hss.subscriber.Gateway;

/** What each kind of Accounting-Request does to the bindings (TR 33.978 6.2.1). */
public final class Accounting {
  private final Bearers bearers;
  private final Journal journal;
  private final boolean sharedPrefixes;
  private final boolean needsStopIndicator;

  public Accounting(Bearers bearers, Settings settings, Journal journal) {
    this.bearers = bearers;
    this.journal = journal;
    this.sharedPrefixes = settings.get(AccountingKeys.RADIUS_SHARED_PREFIXES);
    this.needsStopIndicator = settings.get(AccountingKeys.RADIUS_STOP_INDICATOR);
  }

  /**
   * @return completes when the request may be confirmed
   * @throws Refusal if it may not; RADIUS has no negative answer
   */
  CompletableFuture<Void> record(AccountingRequest request) throws Refusal {
    AccountingRequest.Status status;
    AccountingUser accountingUser;
    Gateway gateway;
    Optional<Bearer> bearer;
    try {
      status = request.status();
      accountingUser = request.accountingUser();
      gateway = request.gateway();
      bearer = request.bearer(sharedPrefixes);
      if (status == AccountingRequest.Status.STOP
          && !request.isLastContext().orElse(!needsStopIndicator)) {
        return atOnce();
      }
    } catch (IllegalArgumentException e) {
      throw new Refusal(
          RadiusReason.RADIUS_MALFORMED, "It cannot be read: " + e.getMessage() + ".");
    }
    switch (status) {
      case START -> {
        return start(accountingUser, required(bearer, "START"));
      }
      case STOP -> note(accountingUser, required(bearer, "STOP"), bearers::stop, "STOP");
      case INTERIM_UPDATE ->
          bearer.ifPresent(b -> note(accountingUser, b, bearers::update, "update"));
      case ON_OR_OFF -> bearers.release(gateway);
      case OTHER -> {}
    }
    return atOnce();
  }

  /** Sending no response keeps the gateway from activating a bearer whose address is not stored. */
  private CompletableFuture<Void> start(AccountingUser accountingUser, Bearer bearer)
      throws Refusal {
    Bearers.Change change = bearers.start(accountingUser, bearer);
    if (change.outcome() == Bearers.Outcome.UNKNOWN_SUBSCRIBER) {
      throw new Refusal(
          RadiusReason.RADIUS_UNKNOWN_SUBSCRIBER,
          accountingUser.isNamed()
              ? "The START is for " + accountingUser + ", who is no subscriber."
              : "The START has neither 3GPP-IMSI nor an MSISDN in Calling-Station-Id.");
    }
    return change.deregistered();
  }

  /** One that changes nothing is still confirmed, or the gateway would retransmit it. */
  private void note(
      AccountingUser accountingUser,
      Bearer bearer,
      BiFunction<AccountingUser, Bearer, Bearers.Change> action,
      String kind) {
    Bearers.Outcome outcome = action.apply(accountingUser, bearer).outcome();
    if (outcome != Bearers.Outcome.RECORDED) {
      String what =
          "The " + kind + " of " + bearer.address() + " for " + accountingUser + " is ignored: ";
      journal.refused(
          Addresses.text(bearer.gateway().source()),
          outcome == Bearers.Outcome.OUTDATED
              ? new Refusal(
                  RadiusReason.RADIUS_OTHER_BEARER, what + "that is not the stored address.")
              : new Refusal(
                  RadiusReason.RADIUS_UNKNOWN_SUBSCRIBER, what + "that is no subscriber."));
    }
  }

  private static Bearer required(Optional<Bearer> bearer, String kind) throws Refusal {
    return bearer.orElseThrow(
        () ->
            new Refusal(
                RadiusReason.RADIUS_MALFORMED,
                "The " + kind + " has neither Framed-IP-Address nor Framed-IPv6-Prefix."));
  }

  private static CompletableFuture<Void> atOnce() {
    return CompletableFuture.allOf();
  }
}
