package org.sallyport.management.calls;

import jakarta.ejb.EJB;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.ws.rs.BadRequestException;
import jakarta.ws.rs.NotFoundException;
import jakarta.ws.rs.ServiceUnavailableException;
import java.net.InetAddress;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.sallyport.core.call.CallControl;
import org.sallyport.core.call.CallParty;
import org.sallyport.core.call.CallRecord;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.TypedNumber;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.management.SubscriberResolver;
import org.sallyport.state.RuntimeRegistry;
import org.sallyport.state.call.CallRecords;
import org.sallyport.state.call.CallStorage;

/** The calls as an operator names them, for the API and the console alike. */
@ApplicationScoped
public class Calls {
  private static final Comparator<CallRecord> NEWEST_FIRST =
      Comparator.comparing(CallRecord::started).thenComparing(call -> call.key().text()).reversed();

  @EJB private RuntimeRegistry runtime;
  @EJB private CallStorage storage;
  @Inject private SubscriberResolver resolver;

  /**
   * This P-CSCF's, newest first.
   *
   * @param who empty for all
   */
  public List<CallRecord> inProgress(String who) {
    return control().inProgress().stream()
        .filter(who.isBlank() ? any -> true : named(who))
        .sorted(NEWEST_FIRST)
        .toList();
  }

  /** Releases them, and gives them as they were. */
  public List<CallRecord> end(String who) {
    if (who.isBlank()) {
      throw new BadRequestException(
          "Name a call by its id, or a party by its number, IMSI, IMPI or address.");
    }
    List<CallRecord> ended = control().end(named(who));
    if (ended.isEmpty()) {
      throw new NotFoundException(
          who + " has no call in progress. See the calls with: sallyport calls list");
    }
    return ended;
  }

  public CallRecords records() {
    return storage.records();
  }

  /** The call of these users that is in progress, or else that ended last. */
  public Optional<CallRecord> last(Predicate<CallParty> isParty, Set<Impi> users) {
    return runtime.calls().stream()
        .flatMap(control -> control.inProgress().stream())
        .filter(call -> isParty.test(call.caller()) || isParty.test(call.callee()))
        .min(NEWEST_FIRST)
        .or(
            () ->
                users.stream()
                    .flatMap(user -> records().latest(user, 1).stream())
                    .max(Comparator.comparing(call -> call.end().orElseThrow().at())));
  }

  private Predicate<CallRecord> named(String typed) {
    String who = TypedNumber.plain(typed).strip();
    Predicate<CallParty> isParty = hasIdentity(who).or(isPhone(who));
    return call ->
        call.key().text().equals(who) || isParty.test(call.caller()) || isParty.test(call.callee());
  }

  /** So that a party outside our network can be named too. */
  private static Predicate<CallParty> hasIdentity(String who) {
    Pattern identity =
        Pattern.compile(
            who.matches("\\+?[0-9]+")
                ? "(tel|sips?):\\+?" + who.replace("+", "") + "([;@].*)?"
                : "(sips?:)?" + Pattern.quote(who));
    return party -> identity.matcher(party.identity()).matches();
  }

  private Predicate<CallParty> isPhone(String who) {
    Optional<InetAddress> address = Addresses.literal(who);
    if (address.isPresent()) {
      return party -> party.address().equals(address);
    }
    List<Impi> users = resolver.known(who);
    return party -> party.user().filter(users::contains).isPresent();
  }

  private CallControl control() {
    return runtime
        .calls()
        .orElseThrow(() -> new ServiceUnavailableException(runtime.lacks(NodeRole.PCSCF)));
  }
}
