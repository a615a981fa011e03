package org.sallyport.sipapp.lab;

import static org.assertj.core.api.Assertions.assertThat;

import org.sallyport.phone.Outcome;
import org.sallyport.phone.sip.SipMessage;

/** Assertions on how the server turns a message down. */
public final class Refused {
  private Refused() {}

  /** Returns the Warning. */
  public static String with(SipMessage response, int status, String code) {
    String told = Outcome.describe(response);
    assertThat(told).startsWith(status + " ").contains("\"" + code + ": ");
    return told;
  }

  public static String with(Outcome outcome, int status, String code) {
    return with(
        outcome.response().orElseThrow(() -> new AssertionError(outcome.explanation())),
        status,
        code);
  }

  /** Runs the action, and waits until the server has counted one more drop for the reason. */
  public static void silently(String code, Runnable action) {
    long before = Lab.get().refusals(code);
    action.run();
    Lab.eventually(() -> assertThat(Lab.get().refusals(code)).as(code).isGreaterThan(before));
  }
}
