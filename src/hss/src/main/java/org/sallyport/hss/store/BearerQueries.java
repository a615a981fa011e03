package org.sallyport.hss.store;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.sallyport.core.identity.Imsi;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Prefix;
import org.sallyport.cx.BearerAddress;
import org.sallyport.hss.subscriber.Gateway;

/** Finds subscribers by their bearers, within one transaction. */
public final class BearerQueries {
  private final SubscriberQueries rows;

  BearerQueries(SubscriberQueries rows) {
    this.rows = rows;
  }

  /** Those whose address has anything in common with this one. */
  public List<SubscriberRow> overlapping(BearerAddress address) {
    List<SubscriberRow> found = new ArrayList<>();
    address
        .ipv4()
        .ifPresent(ipv4 -> found.addAll(rows.select("s.bearer.ipv4 = ?1", Addresses.text(ipv4))));
    address.ipv6().ifPresent(prefix -> found.addAll(near(prefix)));
    return found.stream()
        .distinct()
        .filter(row -> row.bearer().filter(held -> held.address().overlaps(address)).isPresent())
        .toList();
  }

  public List<Imsi> behind(Gateway gateway) {
    return rows.select("s.bearer.gatewaySource is not null").stream()
        .filter(row -> row.bearer().filter(held -> held.gateway().isSameAs(gateway)).isPresent())
        .map(row -> row.identities().imsi())
        .toList();
  }

  /** The next subscribers, in IMSI order, with a pending RTR for a lost bearer. */
  public List<Imsi> withPendingRtr(Optional<Imsi> after, int limit) {
    return rows
        .entities
        .createQuery(
            "select s.imsi from SubscriberRow s"
                + " where s.registration.rtrOwed = true and s.imsi > :after order by s.imsi",
            String.class)
        .setParameter("after", after.map(Imsi::digits).orElse(""))
        .setMaxResults(limit)
        .getResultList()
        .stream()
        .map(Imsi::new)
        .toList();
  }

  /** The prefixes within this one, and those that begin where one round it would. */
  private List<SubscriberRow> near(Prefix prefix) {
    BigInteger first = new BigInteger(1, prefix.network().getAddress());
    BigInteger last =
        first.add(BigInteger.ONE.shiftLeft(128 - prefix.length())).subtract(BigInteger.ONE);
    List<String> wider =
        IntStream.rangeClosed(BearerAddress.SHORTEST_PREFIX, prefix.length())
            .mapToObj(
                length -> BearerColumns.sortable(new Prefix(prefix.network(), length).network()))
            .distinct()
            .toList();
    List<SubscriberRow> found = new ArrayList<>(rows.select("s.bearer.ipv6 in ?1", wider));
    found.addAll(
        rows.select(
            "s.bearer.ipv6 between ?1 and ?2",
            BearerColumns.sortable(prefix.network()),
            String.format("%032x", last)));
    return found;
  }
}
