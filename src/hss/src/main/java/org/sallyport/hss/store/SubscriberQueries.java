package org.sallyport.hss.store;

import jakarta.persistence.EntityManager;
import jakarta.persistence.LockModeType;
import jakarta.persistence.TypedQuery;
import java.util.Comparator;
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
import org.sallyport.hss.subscriber.RegistrationState;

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

  /** Empty also if several share it. */
  public Optional<SubscriberRow> byMsisdn(Msisdn msisdn) {
    List<SubscriberRow> all = withNumber(msisdn.digits());
    return all.stream().findFirst().filter(any -> all.size() == 1);
  }

  public Optional<SubscriberRow> byImpi(Impi impi) {
    return byImsiIn(impi.value())
        .filter(row -> row.identities().imsi().impi(domain).equals(impi))
        .or(() -> where("impi", impi.value()));
  }

  /** Of those who share the identity, one that is registered if there is any. */
  public Optional<SubscriberRow> byImpu(Impu impu) {
    return allByImpu(impu).stream()
        .max(
            Comparator.<SubscriberRow, Boolean>comparing(
                    row -> row.registration().state() == RegistrationState.REGISTERED)
                .thenComparing(row -> row.registration().assignment().isPresent()));
  }

  List<SubscriberRow> allByImpu(Impu impu) {
    Predicate<SubscriberRow> owns = row -> row.identities().profile(domain).contains(impu);
    Optional<SubscriberRow> own = byImsiIn(impu.uri()).filter(owns);
    List<SubscriberRow> found =
        own.map(List::of).orElseGet(() -> byMsisdnIn(impu.uri()).stream().filter(owns).toList());
    return found.isEmpty() ? where("impu", impu.uri()).stream().toList() : found;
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

  /**
   * For a change, which must be meant for one subscriber.
   *
   * @throws SharedNumberException if the name is a number that several have
   */
  Optional<SubscriberRow> byAnyName(String typed) {
    List<SubscriberRow> all = allByAnyName(typed);
    if (all.size() > 1) {
      throw new SharedNumberException(all.stream().map(row -> row.identities().imsi()).toList());
    }
    return all.stream().findFirst();
  }

  /** By what an operator types: an IMSI, an MSISDN, an IMPI, or an IMPU with or without "sip:". */
  List<SubscriberRow> allByAnyName(String typed) {
    String who = TypedNumber.plain(typed);
    if (who.matches("\\+?[0-9]{1,15}")) {
      return byImsiIn(who).map(List::of).orElseGet(() -> byMsisdnIn(who));
    }
    Optional<Impu> impu = Impu.tryParse(who);
    if (impu.isPresent()) {
      return allByImpu(impu.get());
    }
    return asImpi(who)
        .flatMap(this::byImpi)
        .map(List::of)
        .orElseGet(() -> Impu.tryParse("sip:" + who).map(this::allByImpu).orElse(List.of()));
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

  private List<SubscriberRow> byMsisdnIn(String name) {
    Matcher number = NUMBER.matcher(name);
    return number.matches() ? withNumber(number.group(1)) : List.of();
  }

  /** In one order, so that two transactions lock them alike. */
  private List<SubscriberRow> withNumber(String digits) {
    return select("s.msisdn = ?1 order by s.imsi", digits);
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
