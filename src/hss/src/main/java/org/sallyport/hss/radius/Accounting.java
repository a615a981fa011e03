package org.sallyport.hss.radius;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.hss.bearer.Bearers;
import org.sallyport.hss.bearer.Holder;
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
    this.sharedPrefixes = settings.get(SettingKeys.RADIUS_SHARED_PREFIXES);
    this.needsStopIndicator = settings.get(SettingKeys.RADIUS_STOP_INDICATOR);
  }

  /**
   * @return completes when the request may be confirmed
   * @throws Refusal if it may not; RADIUS has no negative answer
   */
  CompletableFuture<Void> record(AccountingRequest request) throws Refusal {
    AccountingRequest.Status status;
    Holder holder;
    Gateway gateway;
    Optional<Bearer> bearer;
    try {
      status = request.status();
      holder = request.holder();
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
        return start(holder, required(bearer, "START"));
      }
      case STOP -> note(holder, required(bearer, "STOP"), bearers::stop, "STOP");
      case INTERIM_UPDATE -> bearer.ifPresent(b -> note(holder, b, bearers::update, "update"));
      case ON_OR_OFF -> bearers.release(gateway);
      case OTHER -> {}
    }
    return atOnce();
  }

  /** Silence keeps the gateway from activating a bearer whose address is not stored. */
  private CompletableFuture<Void> start(Holder holder, Bearer bearer) throws Refusal {
    Bearers.Change change = bearers.start(holder, bearer);
    if (change.outcome() == Bearers.Outcome.UNKNOWN_SUBSCRIBER) {
      throw new Refusal(
          RadiusReason.RADIUS_UNKNOWN_SUBSCRIBER,
          holder.isNamed()
              ? "The START is for " + holder + ", who is no subscriber."
              : "The START has neither 3GPP-IMSI nor an MSISDN in Calling-Station-Id.");
    }
    return change.deregistered();
  }

  /** One that changes nothing is still confirmed, or the gateway would repeat it. */
  private void note(
      Holder holder,
      Bearer bearer,
      BiFunction<Holder, Bearer, Bearers.Change> action,
      String kind) {
    Bearers.Outcome outcome = action.apply(holder, bearer).outcome();
    if (outcome != Bearers.Outcome.RECORDED) {
      String what = "The " + kind + " of " + bearer.address() + " for " + holder + " is ignored: ";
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
