package org.sallyport.hss;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.sallyport.core.aka.AkaAlgorithm;
import org.sallyport.core.aka.Amf;
import org.sallyport.core.aka.AuthenticationCentre;
import org.sallyport.core.aka.Rand;
import org.sallyport.core.aka.Sqn;
import org.sallyport.core.identity.Impi;
import org.sallyport.cx.AuthData;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.Maa;
import org.sallyport.cx.Mar;
import org.sallyport.hss.store.RegistrationColumns;
import org.sallyport.hss.store.ScscfAssignment;
import org.sallyport.hss.store.SubscriberRow;
import org.sallyport.hss.store.SubscriberStore;

/** The authentication data of each scheme, for a subscriber whose row is locked. */
final class Authentication {
  private static final Logger LOG = System.getLogger(Authentication.class.getName());
  private static final int MAX_VECTORS = 5;

  private final SubscriberStore store;
  private final RandomGenerator random;
  private final boolean clearsSeparationBit;

  Authentication(SubscriberStore store, RandomGenerator random, boolean clearsSeparationBit) {
    this.store = store;
    this.random = random;
    this.clearsSeparationBit = clearsSeparationBit;
  }

  /** TS 29.228 6.3.1. Left to choose, the HSS never picks AKA or Early IMS. */
  Maa answer(SubscriberRow row, Mar mar, ScscfAssignment sender) {
    return switch (mar.scheme()) {
      case AKA ->
          store
              .algorithm(row)
              .map(sim -> vectors(row, sim, mar, sender))
              .orElseGet(Authentication::unsupported);
      case EARLY_IMS -> address(row, mar.impi());
      case SIP_DIGEST, UNKNOWN -> digest(row, mar.impi());
    };
  }

  private Maa vectors(SubscriberRow row, AkaAlgorithm sim, Mar mar, ScscfAssignment sender) {
    AuthenticationCentre centre = new AuthenticationCentre(sim);
    RegistrationColumns registration = row.registration();
    Sqn sqn = row.sqn();
    if (mar.resync().isPresent()
        && (!registration.isServedByAnother(sender) || registration.isCandidate(sender))) {
      Optional<Sqn> sims = centre.verify(mar.resync().get().rand(), mar.resync().get().auts());
      if (sims.isEmpty()) {
        return Maa.of(CxResult.AUTHORIZATION_REJECTED);
      }
      sqn = SequenceNumbers.resynchronised(sqn, sims.get());
    }
    Amf amf = clearsSeparationBit ? row.amf().withoutSeparationBit() : row.amf();
    List<AuthData> items = new ArrayList<>();
    do {
      Optional<Sqn> next = SequenceNumbers.after(sqn);
      if (next.isEmpty()) {
        LOG.log(Level.WARNING, () -> mar.impi() + " has used up its SQNs; replace the SIM.");
        return Maa.of(CxResult.UNABLE_TO_COMPLY);
      }
      sqn = next.get();
      items.add(new AuthData.Aka(centre.vector(Rand.random(random), sqn, amf)));
    } while (items.size() < Math.min(mar.items(), MAX_VECTORS));
    row.setSqn(sqn);
    return new Maa(CxResult.SUCCESS, items);
  }

  /** TR 33.978 6.2.4: Early IMS goes by the IMSI-derived identity alone. */
  private Maa address(SubscriberRow row, Impi impi) {
    if (!row.allowsEarlyIms() || !impi.equals(row.identities().imsi().impi(store.domain()))) {
      return unsupported();
    }
    return row.discloseAddress()
        .map(address -> Maa.of(new AuthData.EarlyIms(address)))
        .orElse(Maa.of(Maa.NO_ADDRESS_BOUND));
  }

  /** The hashes cover one IMPI, and are no use with the other. */
  private Maa digest(SubscriberRow row, Impi impi) {
    return store
        .digest(row)
        .filter(hashes -> impi.equals(row.identities().impi(store.domain())))
        .map(Maa::of)
        .orElseGet(Authentication::unsupported);
  }

  private static Maa unsupported() {
    return Maa.of(CxResult.AUTH_SCHEME_NOT_SUPPORTED);
  }
}
