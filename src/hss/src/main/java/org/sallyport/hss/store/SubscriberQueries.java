package org.sallyport.hss.store;

import jakarta.persistence.EntityManager;
import jakarta.persistence.LockModeType;
import jakarta.persistence.TypedQuery;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.identity.Imsi;
import org.sallyport.core.identity.Msisdn;
import org.sallyport.core.identity.TypedNumber;
import org.sallyport.core.registrar.Criteria;
import org.sallyport.cx.UserProfile;

/** Finds subscribers by any of their names, within one transaction. */
public final class SubscriberQueries {
  private static final Pattern DIGITS = Pattern.compile("(?:sip:)?([0-9]{15})(?:@.*)?");
  private static final Pattern NUMBER = Pattern.compile("(?:sip:|tel:)?\\+?([0-9]{1,15})(?:@.*)?");

  final EntityManager entities;

  private final LockModeType lock;
  private final String domain;

  SubscriberQueries(EntityManager entities, LockModeType lock, String domain) {
    this.entities = entities;
    this.lock = lock;
    this.domain = domain;
  }

  /** For a look at a second subscriber, whose lock could deadlock with the first one's. */
  public SubscriberQueries withoutLocking() {
    return new SubscriberQueries(entities, LockModeType.NONE, domain);
  }

  public BearerQueries bearers() {
    return new BearerQueries(this);
  }

  public Optional<SubscriberRow> byImsi(Imsi imsi) {
    return Optional.ofNullable(entities.find(SubscriberRow.class, imsi.digits(), lock));
  }

  public Optional<SubscriberRow> byMsisdn(Msisdn msisdn) {
    return where("msisdn", msisdn.digits());
  }

  public Optional<SubscriberRow> byImpi(Impi impi) {
    return byImsiIn(impi.value())
        .filter(row -> row.identities().imsi().impi(domain).equals(impi))
        .or(() -> where("impi", impi.value()));
  }

  public Optional<SubscriberRow> byImpu(Impu impu) {
    Predicate<SubscriberRow> owns = row -> row.identities().profile(domain).contains(impu);
    return byImsiIn(impu.uri())
        .filter(owns)
        .or(() -> byMsisdnIn(impu.uri()).filter(owns))
        .or(() -> where("impu", impu.uri()));
  }

  /** What a SAA or a PPR carries. */
  public UserProfile profile(SubscriberRow row, Impi impi) {
    return new UserProfile(impi, row.identities().profile(domain).implicitSet())
        .with(criteria(row));
  }

  public Criteria criteria(SubscriberRow row) {
    return row.criteriaOwner().flatMap(this::criteriaOf).orElse(Criteria.NONE);
  }

  Optional<Criteria> criteriaOf(String owner) {
    return Optional.ofNullable(entities.find(CriteriaRow.class, owner)).map(CriteriaRow::criteria);
  }

  /** For a subscriber without criteria of its own. Empty while there are no default ones. */
  Optional<String> defaultOwner() {
    return criteriaOf(CriteriaRow.DEFAULT).map(any -> CriteriaRow.DEFAULT);
  }

  /** By what an operator types: an IMSI, an MSISDN, an IMPI, or an IMPU with or without "sip:". */
  Optional<SubscriberRow> byAnyName(String typed) {
    String who = TypedNumber.plain(typed);
    if (who.matches("\\+?[0-9]{1,15}")) {
      return byImsiIn(who).or(() -> byMsisdnIn(who));
    }
    Optional<Impu> impu = Impu.tryParse(who);
    if (impu.isPresent()) {
      return byImpu(impu.get());
    }
    return asImpi(who)
        .flatMap(this::byImpi)
        .or(() -> Impu.tryParse("sip:" + who).flatMap(this::byImpu));
  }

  private static Optional<Impi> asImpi(String text) {
    try {
      return Optional.of(new Impi(text));
    } catch (IllegalArgumentException notAnImpi) {
      return Optional.empty();
    }
  }

  List<SubscriberRow> byImsis(List<String> imsis) {
    return entities
        .createQuery("select s from SubscriberRow s where s.imsi in :imsis", SubscriberRow.class)
        .setParameter("imsis", imsis)
        .setLockMode(lock)
        .getResultList();
  }

  private Optional<SubscriberRow> byImsiIn(String name) {
    Matcher imsi = DIGITS.matcher(name);
    return imsi.matches()
        ? Optional.ofNullable(entities.find(SubscriberRow.class, imsi.group(1), lock))
        : Optional.empty();
  }

  private Optional<SubscriberRow> byMsisdnIn(String name) {
    Matcher number = NUMBER.matcher(name);
    return number.matches() ? where("msisdn", number.group(1)) : Optional.empty();
  }

  private Optional<SubscriberRow> where(String field, String value) {
    return select("s." + field + " = ?1", value).stream().findFirst();
  }

  List<SubscriberRow> select(String condition, Object... values) {
    TypedQuery<SubscriberRow> query =
        entities.createQuery(
            "select s from SubscriberRow s where " + condition, SubscriberRow.class);
    for (int i = 0; i < values.length; i++) {
      query.setParameter(i + 1, values[i]);
    }
    return query.setLockMode(lock).getResultList();
  }
}
