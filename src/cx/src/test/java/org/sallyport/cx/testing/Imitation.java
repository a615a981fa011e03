package org.sallyport.cx.testing;

import static org.sallyport.cx.testing.RawAvp.group;
import static org.sallyport.cx.testing.RawAvp.of;

import java.security.SecureRandom;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.sallyport.core.aka.AkaAlgorithm;
import org.sallyport.core.aka.Amf;
import org.sallyport.core.aka.AuthenticationCentre;
import org.sallyport.core.aka.AuthenticationVector;
import org.sallyport.core.aka.Auts;
import org.sallyport.core.aka.Rand;
import org.sallyport.core.aka.Sqn;
import org.sallyport.core.bytes.Octets;
import org.sallyport.core.identity.Imsi;
import org.sallyport.core.identity.Msisdn;

/** What the imitations of other HSSs share: users by IMSI, and their AKA vectors. */
public abstract class Imitation {
  /** One subscriber. */
  static final class User {
    final Imsi imsi;
    final Optional<Msisdn> msisdn;
    final AuthenticationCentre centre;
    Sqn sqn = Sqn.ZERO;

    User(Imsi imsi, Optional<Msisdn> msisdn, AkaAlgorithm sim) {
      this.imsi = imsi;
      this.msisdn = msisdn;
      this.centre = new AuthenticationCentre(sim);
    }
  }

  private final List<User> users = new CopyOnWriteArrayList<>();
  private final SecureRandom random = new SecureRandom();

  public final void add(Imsi imsi, Msisdn msisdn, AkaAlgorithm sim) {
    add(imsi, Optional.of(msisdn), sim);
  }

  public final void add(Imsi imsi, Optional<Msisdn> msisdn, AkaAlgorithm sim) {
    users.add(new User(imsi, msisdn, sim));
  }

  /** No S-CSCF is told. */
  public final void remove(Imsi imsi) {
    users.removeIf(user -> user.imsi.equals(imsi));
  }

  abstract RawMessage uar(RawMessage request);

  abstract RawMessage mar(RawMessage request);

  abstract RawMessage sar(RawMessage request);

  abstract RawMessage lir(RawMessage request);

  /**
   * The Destination-Host of its requests to the sender of this MAR or SAR; empty if it sends none.
   */
  Optional<String> destinationHost(RawMessage request) {
    return Optional.of(request.text(264));
  }

  /** By the user part of an IMPI or IMPU. Neither HSS knows a number with a plus sign. */
  final Optional<User> user(String name) {
    String digits = name.replaceAll("^(sip:|tel:)|@.*", "");
    return users.stream()
        .filter(
            user ->
                user.imsi.digits().equals(digits)
                    || user.msisdn.map(Msisdn::digits).equals(Optional.of(digits)))
        .findFirst();
  }

  static String scheme(RawMessage mar) {
    return mar.find(612).flatMap(item -> item.member(608)).orElseThrow().text();
  }

  /** A SIP-Auth-Data-Item; empty if the MAR has an AUTS that is wrong. */
  final Optional<RawAvp> vector(User user, RawMessage mar, int itemNumber) {
    Optional<byte[]> resync = mar.find(612).flatMap(item -> item.member(610)).map(RawAvp::value);
    Optional<Sqn> last =
        resync.isEmpty()
            ? Optional.of(user.sqn)
            : user.centre.verify(
                new Rand(Arrays.copyOf(resync.get(), 16)),
                new Auts(Arrays.copyOfRange(resync.get(), 16, 30)));
    if (last.isEmpty()) {
      return Optional.empty();
    }
    user.sqn = Sqn.of(last.get().seq() + 1, 0);
    AuthenticationVector v = user.centre.vector(Rand.random(random), user.sqn, Amf.DEFAULT);
    return Optional.of(
        group(
            612,
            of(613, itemNumber),
            of(608, "Digest-AKAv1-MD5"),
            new RawAvp(609, Octets.parseHex(v.rand().hex() + v.autn().hex())),
            new RawAvp(610, v.xres().bytes()),
            new RawAvp(625, v.keys().ck().bytes()),
            new RawAvp(626, v.keys().ik().bytes())));
  }
}
