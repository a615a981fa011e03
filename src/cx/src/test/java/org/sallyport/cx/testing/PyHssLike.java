package org.sallyport.cx.testing;

import static org.sallyport.cx.testing.RawAvp.group;
import static org.sallyport.cx.testing.RawAvp.of;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.sallyport.cx.CxResult;

/** Answers as PyHSS 1.0.2 does. */
public final class PyHssLike extends Imitation {
  private static final int SH = 16777217;
  private static final String PROFILE =
      """
      <?xml version="1.0" encoding="UTF-8"?>
      <!-- From a template -->
      <IMSSubscription>
        <PrivateID>%1$s@%3$s</PrivateID>
        <ServiceProfile>
          <PublicIdentity><Identity>sip:%2$s@%3$s</Identity><Extension></Extension></PublicIdentity>
          <PublicIdentity><!-- The number --><Identity>tel:%2$s</Identity></PublicIdentity>
          <PublicIdentity><Identity>sip:%1$s@%3$s</Identity><Extension/></PublicIdentity>
        </ServiceProfile>
      </IMSSubscription>
      """;

  /** As in its sample configuration, this is no SIP URI. */
  public static final String POOL = "scscf.pool.invalid";

  private final Map<User, String> servers = new HashMap<>();

  /** It takes a peer for an S-CSCF by its name. */
  @Override
  Optional<String> destinationHost(RawMessage request) {
    return Optional.of(request.text(602).replace("sip:", ""))
        .filter(host -> request.text(264).contains("scscf"));
  }

  @Override
  RawMessage uar(RawMessage request) {
    Optional<User> user = user(request.text(1));
    if (user.isEmpty()) {
      return request.answer(CxResult.USER_UNKNOWN);
    }
    if (request.number(623) == 1 && servers.containsKey(user.get())) {
      return request.answer(CxResult.SUCCESS, of(602, servers.remove(user.get())));
    }
    return request.answer(
        servers.containsKey(user.get())
            ? CxResult.SUBSEQUENT_REGISTRATION
            : CxResult.FIRST_REGISTRATION,
        name(user.get()));
  }

  @Override
  RawMessage mar(RawMessage request) {
    return user(request.text(1))
        .flatMap(user -> vector(user, request, 0))
        .map(item -> request.answer(CxResult.SUCCESS, item, of(607, 1)))
        .orElse(alone(request, RawMessage.CX, group(297, of(298, 5001), of(266, 10415))));
  }

  @Override
  RawMessage sar(RawMessage request) {
    Optional<User> found = user(request.text(601));
    if (found.isEmpty()) {
      return alone(request, SH, RawAvp.result(new CxResult.Experimental(5005)));
    }
    User user = found.get();
    if (List.of(1, 2).contains(request.number(614))) {
      servers.put(user, request.text(602));
    } else {
      servers.remove(user);
    }
    String domain = request.text(296);
    return request.answer(
        CxResult.SUCCESS,
        of(606, PROFILE.formatted(user.imsi, user.msisdn.orElseThrow().digits(), domain)));
  }

  @Override
  RawMessage lir(RawMessage request) {
    return user(request.text(601))
        .map(user -> request.answer(CxResult.SUCCESS, name(user)))
        .orElse(request.answer(CxResult.USER_UNKNOWN));
  }

  private RawAvp name(User user) {
    return of(602, servers.getOrDefault(user, POOL));
  }

  private static RawMessage alone(RawMessage request, int application, RawAvp result) {
    return new RawMessage(
        RawMessage.PROXIABLE, request.command(), application, request.ids(), List.of(result));
  }
}
