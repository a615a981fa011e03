package org.sallyport.cx.testing;

import static org.sallyport.cx.testing.RawAvp.group;
import static org.sallyport.cx.testing.RawAvp.of;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.sallyport.core.identity.Msisdn;
import org.sallyport.cx.CxResult;

/**
 * Answers as the HSS of Open5GS 2.7.7 does. It keeps what it learns over Cx in memory, apart from
 * its subscribers, and forgets nothing of that until it is restarted.
 */
public final class Open5gsLike extends Imitation {
  private static final String PROFILE =
      """
      <?xml version="1.0" encoding="UTF-8"?><IMSSubscription><PrivateID>%s</PrivateID>\
      <ServiceProfile>%s</ServiceProfile></IMSSubscription>""";
  private static final String IDENTITY =
      """
      <PublicIdentity>%s<Identity>%s</Identity>\
      <Extension><IdentityType>0</IdentityType></Extension></PublicIdentity>""";

  /** What a UAR has said of an IMPI, and the numbers of the profiles sent since. */
  private static final class Association {
    final Set<String> impus = new LinkedHashSet<>();
    String visitedNetwork = "";
    String server = "";
  }

  private final Map<String, Association> byImpi = new ConcurrentHashMap<>();

  public void restart() {
    byImpi.clear();
  }

  @Override
  RawMessage uar(RawMessage request) {
    if (user(request.text(1)).isEmpty()) {
      return request.answer(CxResult.USER_UNKNOWN);
    }
    Association known = byImpi.computeIfAbsent(request.text(1), impi -> new Association());
    known.impus.add(request.text(601));
    known.visitedNetwork = request.text(600);
    return known.server.isEmpty()
        ? request.answer(CxResult.FIRST_REGISTRATION)
        : request.answer(CxResult.SUBSEQUENT_REGISTRATION, of(602, known.server));
  }

  @Override
  RawMessage mar(RawMessage request) {
    if (!isAssociated(request)) {
      return request.answer(CxResult.IDENTITIES_DONT_MATCH);
    }
    if (!List.of("Digest-AKAv1-MD5", "Unknown").contains(scheme(request))) {
      return request.answer(CxResult.AUTH_SCHEME_NOT_SUPPORTED);
    }
    Optional<User> user = user(request.text(1));
    if (user.isEmpty()) {
      return request.answer(CxResult.USER_UNKNOWN);
    }
    byImpi.get(request.text(1)).server = request.text(602);
    return vector(user.get(), request, 1)
        .map(item -> request.answer(CxResult.SUCCESS, of(607, 1), item))
        .orElse(request.answer(CxResult.AUTH_SCHEME_NOT_SUPPORTED));
  }

  @Override
  RawMessage sar(RawMessage request) {
    if (request.find(1).isPresent() && !isAssociated(request)) {
      return request.answer(CxResult.IDENTITIES_DONT_MATCH);
    }
    String impi = request.find(1).map(RawAvp::text).or(() -> impiOf(request.text(601))).orElse("");
    Optional<User> user = user(impi);
    if (user.isEmpty()) {
      return request.answer(CxResult.USER_UNKNOWN);
    }
    Association known = byImpi.get(impi);
    known.server = request.text(602);
    if (!List.of(1, 2).contains(request.number(614)) || request.number(624) != 0) {
      return request.answer(CxResult.SUCCESS);
    }
    user.get()
        .msisdn
        .map(Msisdn::digits)
        .ifPresent(
            digits ->
                known.impus.addAll(
                    List.of("sip:" + digits + "@" + known.visitedNetwork, "tel:" + digits)));
    return request.answer(
        CxResult.SUCCESS, of(606, profile(impi, known)), group(618, of(621, "pcrf")));
  }

  @Override
  RawMessage lir(RawMessage request) {
    return impiOf(request.text(601))
        .map(impi -> byImpi.get(impi).server)
        .filter(server -> !server.isEmpty())
        .map(server -> request.answer(CxResult.SUCCESS, of(602, server)))
        .orElse(request.answer(CxResult.SERVER_NAME_NOT_STORED));
  }

  private boolean isAssociated(RawMessage request) {
    Association known = byImpi.get(request.text(1));
    return known != null && known.impus.contains(request.text(601));
  }

  private Optional<String> impiOf(String impu) {
    return byImpi.keySet().stream()
        .filter(impi -> byImpi.get(impi).impus.contains(impu))
        .findFirst();
  }

  /** The first identity is barred, whichever it is. */
  private static String profile(String impi, Association known) {
    StringBuilder identities = new StringBuilder();
    for (String impu : known.impus) {
      identities.append(
          IDENTITY.formatted(
              identities.isEmpty() ? "<BarringIndication>1</BarringIndication>" : "", impu));
    }
    return PROFILE.formatted(impi, identities);
  }
}
