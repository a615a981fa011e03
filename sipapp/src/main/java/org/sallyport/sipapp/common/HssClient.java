package org.sallyport.sipapp.common;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.cx.Cx;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.Lia;
import org.sallyport.cx.Lir;
import org.sallyport.cx.Maa;
import org.sallyport.cx.Mar;
import org.sallyport.cx.Saa;
import org.sallyport.cx.Sar;
import org.sallyport.cx.Uaa;
import org.sallyport.cx.Uar;
import org.sallyport.diameter.DiameterException;

/** Cx as the CSCFs use it: a future that gets no answer fails with the {@link Refusal} to send. */
public final class HssClient {
  /**
   * The parameter of its Route entry by which the I-CSCF tells the S-CSCF that the UAR for a
   * protected REGISTER got DIAMETER_ERROR_USER_UNKNOWN.
   */
  public static final String USER_UNKNOWN = "user-unknown";

  private final Cx cx;
  private final HssMonitor monitor;

  public HssClient(Cx cx, HssMonitor monitor) {
    this.cx = cx;
    this.monitor = monitor;
  }

  public boolean isConnected() {
    return cx.isConnected();
  }

  public CompletableFuture<Uaa> ask(Uar request) {
    return refusing(cx.userAuthorization(request), Uaa::result);
  }

  public CompletableFuture<Maa> ask(Mar request) {
    return refusing(cx.multimediaAuth(request), Maa::result);
  }

  public CompletableFuture<Saa> ask(Sar request) {
    return refusing(cx.serverAssignment(request), Saa::result);
  }

  public CompletableFuture<Lia> ask(Lir request) {
    return refusing(cx.locationInfo(request), Lia::result);
  }

  /** What a failed UAR, MAR or SAR means to the phone (TS 24.229 5.3.1.3). */
  public static Refusal refusal(CxResult result, Impi impi, Impu impu) {
    if (result.equals(CxResult.USER_UNKNOWN)) {
      return new Refusal(
          CoreReason.UNKNOWN_SUBSCRIBER,
          "The HSS does not know "
              + impi
              + " with "
              + impu
              + ". Add the subscriber, or check the setting domain.");
    }
    if (result.equals(CxResult.IDENTITIES_DONT_MATCH)) {
      return new Refusal(
          CoreReason.IDENTITIES_DONT_MATCH, impu + " is not an identity of " + impi + ".");
    }
    boolean lasting =
        result instanceof CxResult.Experimental || result.equals(CxResult.AUTHORIZATION_REJECTED);
    return lasting
        ? new Refusal(CoreReason.HSS_REFUSED, "The HSS refuses " + impi + " with " + result + ".")
        : Refusal.forNow(
            CoreReason.HSS_FAILED, "The HSS failed with " + result + ". Its log has the cause.");
  }

  private <T> CompletableFuture<T> refusing(
      CompletableFuture<T> answer, Function<T, CxResult> resultOf) {
    return monitor
        .watch(answer)
        .handle(
            (answered, failure) -> {
              if (failure == null) {
                requireDelivered(resultOf.apply(answered));
                return answered;
              }
              Throwable cause =
                  failure instanceof CompletionException ? failure.getCause() : failure;
              throw new CompletionException(
                  cause instanceof DiameterException unanswered
                      ? Refusal.forNow(
                          CoreReason.HSS_UNREACHABLE, String.valueOf(unanswered.getMessage()))
                      : cause);
            });
  }

  /** RFC 6733 7.1.3: a relay gives these when it cannot reach the HSS. */
  private static void requireDelivered(CxResult result) {
    if (result.equals(CxResult.UNABLE_TO_DELIVER) || result.equals(CxResult.REALM_NOT_SERVED)) {
      throw new CompletionException(
          Refusal.forNow(
              CoreReason.HSS_UNREACHABLE,
              "The Diameter peer cannot deliver the request, and answers "
                  + result
                  + ". If it is a relay, set hss-realm to the realm of the HSS."));
    }
  }
}
