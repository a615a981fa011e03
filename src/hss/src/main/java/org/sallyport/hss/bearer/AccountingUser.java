package org.sallyport.hss.bearer;

import java.util.Optional;
import org.sallyport.core.identity.Imsi;
import org.sallyport.core.identity.Msisdn;
import org.sallyport.hss.store.SubscriberQueries;
import org.sallyport.hss.store.SubscriberRow;

/** The subscriber that an Accounting-Request names. */
public record AccountingUser(Optional<Imsi> imsi, Optional<Msisdn> msisdn) {
  public boolean isNamed() {
    return imsi.isPresent() || msisdn.isPresent();
  }

  /** The IMSI is what the bearer was authenticated by, so the MSISDN never overrules it. */
  Optional<SubscriberRow> find(SubscriberQueries rows) {
    return imsi.isPresent() ? rows.byImsi(imsi.get()) : msisdn.flatMap(rows::byMsisdn);
  }

  @Override
  public String toString() {
    return imsi.map(Imsi::toString).or(() -> msisdn.map(Msisdn::toString)).orElse("nobody");
  }
}
