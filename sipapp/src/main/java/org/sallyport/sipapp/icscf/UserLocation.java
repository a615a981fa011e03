package org.sallyport.sipapp.icscf;

import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.Lia;
import org.sallyport.cx.Lir;
import org.sallyport.sipapp.chain.ChainRequest;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.DialledNumber;
import org.sallyport.sipapp.common.HssClient;
import org.sallyport.sipapp.common.PsapCallback;

/** Sends a request to the S-CSCF of the user that it is for (TS 24.229 5.3.2.1). */
record UserLocation(
    SettingsSource config,
    HssClient hss,
    ScscfSelection selection,
    Predicate<Impu> isRegisteredHere)
    implements Interceptor<ChainRequest> {
  @Override
  public Step intercept(ChainRequest request) throws Refusal {
    if (request.isInDialog()) {
      throw new Refusal(CoreReason.UNKNOWN_DIALOG, "The I-CSCF takes part in no dialog.");
    }
    String uri = request.message().requestUri();
    return locate(request, DialledNumber.identities(uri, config.get()), Optional.empty());
  }

  /**
   * @param undecided a form of the number that got 2004, which Open5GS gives to the unknown and to
   *     the absent alike. If no other form is known, our S-CSCF decides.
   */
  private Step locate(ChainRequest request, List<Impu> candidates, Optional<Impu> undecided)
      throws Refusal {
    String uri = request.message().requestUri();
    if (candidates.isEmpty()) {
      Impu callee =
          undecided.orElseThrow(
              () ->
                  new Refusal(
                      CoreReason.UNKNOWN_CALLEE, "No subscriber has the identity " + uri + "."));
      return ScscfSelection.forward(request, uri, selection.ours(callee.uri()));
    }
    Impu callee = candidates.get(0);
    List<Impu> rest = candidates.subList(1, candidates.size());
    return Step.after(
        hss.ask(new Lir(callee)).exceptionally(away -> Lia.of(CxResult.UNABLE_TO_COMPLY)),
        lia -> {
          if (lia.result().equals(CxResult.USER_UNKNOWN)) {
            return locate(request, rest, undecided);
          }
          if (lia.result().equals(CxResult.SERVER_NAME_NOT_STORED) && lia.serverName().isEmpty()) {
            return locate(request, rest, Optional.of(callee));
          }
          // An HSS that is new, or has lost its state, does not know who is registered with us.
          if (lia.result().equals(CxResult.IDENTITY_NOT_REGISTERED)
              && !isRegisteredHere.test(callee)
              && !PsapCallback.isIn(request.message())) {
            throw new Refusal(CoreReason.CALLEE_NOT_REGISTERED, callee + " is not registered.");
          }
          // Also if the HSS is away: our S-CSCF knows its own users, and they keep their service.
          return ScscfSelection.forward(
              request,
              lia.result().isSuccess() ? found(uri, callee) : uri,
              selection.reachable(lia.serverName(), callee.uri()));
        });
  }

  /** The callee's servers know nothing of the dial plan, so they get the number that it gave. */
  private static String found(String uri, Impu callee) {
    return DialledNumber.digits(uri).equals(DialledNumber.digits(callee.uri()))
        ? uri
        : callee.uri();
  }
}
