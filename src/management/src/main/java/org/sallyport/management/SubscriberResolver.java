package org.sallyport.management;

import jakarta.ejb.EJB;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.ws.rs.NotFoundException;
import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.sallyport.core.access.NonIpsecBinding;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.TypedNumber;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.sa.SaSetEntry;
import org.sallyport.hss.Subscribers;
import org.sallyport.state.sa.SaManager;

/** Resolves the WHO of a command: an IMSI, MSISDN, IMPI or address. */
@ApplicationScoped
public class SubscriberResolver {
  @EJB private Subscribers subscribers;

  @EJB private SaManager sas;

  /** The subscriber of that name, or those at that address, which may be none. */
  public List<Impi> resolve(String who) {
    InetAddress address = Addresses.literal(who.strip()).orElse(null);
    if (address == null) {
      return subscriber(who);
    }
    return Stream.concat(
            sas.table().entries().stream()
                // Anyone can have a challenge open under another's name.
                .filter(entry -> entry.isAuthenticated() && entry.set().ueAddress().equals(address))
                .map(SaSetEntry::impi),
            sas.bindings().all().stream()
                .filter(phone -> phone.origin().remote().getAddress().equals(address))
                .map(phone -> phone.ueContext().impi()))
        .distinct()
        .toList();
  }

  /** Picks by a phone's user and address. */
  public BiPredicate<Impi, InetAddress> phonesOf(String who) {
    Optional<InetAddress> address = Addresses.literal(who.strip());
    if (address.isPresent()) {
      return (user, at) -> at.equals(address.get());
    }
    List<Impi> impis = subscriber(who);
    return (user, at) -> impis.contains(user);
  }

  /**
   * Cx has no way to ask an external HSS whose a number is, so only a registered phone tells. Empty
   * with the built-in HSS, which knows.
   */
  List<Impi> registeredWith(String typed) {
    String number = TypedNumber.plain(typed);
    if (subscribers.isBuiltIn() || !number.matches("\\+?[0-9]+")) {
      return List.of();
    }
    Pattern identity = Pattern.compile("(tel|sip):\\+?" + number.replace("+", "") + "(@.*)?");
    return Stream.concat(
            sas.table().entries().stream().flatMap(entry -> entry.ueContext().stream()),
            sas.bindings().all().stream().map(NonIpsecBinding::ueContext))
        .filter(
            phone ->
                phone.identitySets().stream()
                    .flatMap(set -> set.associated().stream())
                    .anyMatch(impu -> identity.matcher(impu.uri()).matches()))
        .map(UeContext::impi)
        .distinct()
        .toList();
  }

  /** The IMPIs of the subscriber of that name, if there is one. */
  public List<Impi> known(String who) {
    List<Impi> registered = registeredWith(who);
    return registered.isEmpty() ? subscribers.resolve(who) : registered;
  }

  private List<Impi> subscriber(String who) {
    List<Impi> impis = known(who);
    if (impis.isEmpty()) {
      throw unknown(who);
    }
    return impis;
  }

  static NotFoundException unknown(String who) {
    return new NotFoundException(
        "There is no subscriber '" + who + "'. See the names with: sallyport subscribers list");
  }
}
