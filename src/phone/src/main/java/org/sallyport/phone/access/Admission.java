package org.sallyport.phone.access;

import java.util.Optional;
import org.sallyport.core.net.Transport;
import org.sallyport.phone.io.Flow;
import org.sallyport.phone.sip.SipMessage;

/** Whether a message came under the right SA (TS 33.203 7.1 rule 7, 7.4.1a), as plain logic. */
final class Admission {
  private final UeSaTable table;

  Admission(UeSaTable table) {
    this.table = table;
  }

  /** Why a request must be discarded, if it must. */
  Optional<String> ofRequest(Flow arrival) {
    SaRow row = table.find(arrival).orElse(null);
    if (row == null) {
      return Optional.of("a request must come under an SA (TS 33.203 7.1 ports 4)");
    }
    boolean usableEarly = row.set().isRelease5() && table.isSm1Protected();
    return wrongPort(row, arrival)
        .or(
            () ->
                unless(
                    row.state() != SaState.TEMPORARY || usableEarly,
                    "new SAs carry only the authentication until it succeeds"));
  }

  /** Why a response to a request that left on {@code sent} must be discarded, if it must. */
  Optional<String> ofResponse(SipMessage response, Flow arrival, Flow sent) {
    Optional<SaRow> came = table.find(arrival);
    Optional<SaRow> went = table.find(sent);
    boolean register = response.method().equals("REGISTER");
    if (came.isPresent() && wrongPort(came.get(), arrival).isPresent()) {
      return wrongPort(came.get(), arrival);
    }
    if (register && went.filter(row -> row.state() == SaState.TEMPORARY).isPresent()) {
      return ofResponseToSm7(response.status(), came, came.equals(went));
    }
    if (came.isEmpty()) {
      boolean allowed =
          went.isEmpty()
              && arrival.local().equals(sent.local())
              && (register || response.status() >= 300);
      return allowed
          ? Optional.empty()
          : Optional.of("this response must come under an SA (TS 33.203 7.1 ports 4)");
    }
    // A pending transaction "may" stay on its old SA, so the current one will do as well.
    boolean movedOn =
        !register && (came.equals(table.current()) || came.equals(table.forService()));
    return unless(came.equals(went) || movedOn, "it did not come the way its request went");
  }

  private Optional<String> ofResponseToSm7(int status, Optional<SaRow> came, boolean onNewSet) {
    boolean wayOfSm1 = came.equals(table.sm1Set());
    if (status < 200) {
      return unless(onNewSet || wayOfSm1, "it came under an SA that has no part in this procedure");
    }
    if (status < 300) {
      return unless(onNewSet, "a successful authentication must be told under the new SAs");
    }
    if (table.isSm1Protected()) {
      return unless(wayOfSm1, "after a protected SM1, a failure must come under the old SAs");
    }
    // 7.3.1.1 names the user authentication failure only as "4xx".
    return unless(
        wayOfSm1 || (onNewSet && status / 100 == 4),
        "after an unprotected SM1, only a user authentication failure is protected");
  }

  private static Optional<String> wrongPort(SaRow row, Flow arrival) {
    return arrival.isTcp() || arrival.equals(row.serverFlow(Transport.UDP))
        ? Optional.empty()
        : Optional.of("over UDP, all must come from port_pc to port_us (TS 33.203 7.1 ports 2)");
  }

  private static Optional<String> unless(boolean allowed, String objection) {
    return allowed ? Optional.empty() : Optional.of(objection + " (TS 33.203 7.4.1a)");
  }
}
