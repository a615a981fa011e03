package org.sallyport.sipapp.lab;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.sallyport.api.SaListing;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.history.Verdict;
import org.sallyport.core.net.Transport;
import org.sallyport.core.secagree.Transform;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.phone.IncomingCall;
import org.sallyport.phone.Outcome;
import org.sallyport.phone.OutgoingCall;
import org.sallyport.phone.Phone;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.phone.Registering;
import org.sallyport.phone.Wire;
import org.sallyport.phone.access.SaRow;
import org.sallyport.phone.access.SaState;
import org.sallyport.phone.sip.RegInfo;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.phone.transaction.Trace;

/** A subscriber and its phone, with the server's view of them. */
public record User(MadeUpSim sim, Phone phone) {
  private static final Lab LAB = Lab.get();

  /** One that has sent nothing yet, and does nothing unasked. */
  public static User fresh() {
    return fresh(config -> config);
  }

  public static User fresh(UnaryOperator<PhoneConfig> change) {
    return of(LAB.newSubscriber(), LAB.newAddress(), change);
  }

  public static User of(MadeUpSim sim, InetAddress address, UnaryOperator<PhoneConfig> change) {
    return new User(sim, LAB.phone(change.apply(LAB.config(sim, address).automatic(false))));
  }

  /** So many fresh ones, which remember little. */
  public static List<User> many(int count) {
    List<MadeUpSim> sims = Stream.generate(LAB::unknownSubscriber).limit(count).toList();
    LAB.api().importSubscribers(MadeUpSim.file(sims).getBytes(StandardCharsets.UTF_8));
    return sims.stream()
        .map(sim -> of(sim, LAB.newAddress(), config -> config.history(20)))
        .toList();
  }

  public static User registered() {
    return fresh().register();
  }

  public static User registered(UnaryOperator<PhoneConfig> change) {
    return fresh(change).register();
  }

  public User register() {
    phone.register().orThrow();
    return this;
  }

  public String impi() {
    return sim.imsi().impi(Lab.DOMAIN).value();
  }

  public String sip() {
    return sim.msisdn().sipImpu(Lab.DOMAIN).uri();
  }

  public String tel() {
    return sim.msisdn().telImpu().uri();
  }

  public Wire wire() {
    return phone.wire();
  }

  public SaRow current() {
    return phone.sa(SaState.CURRENT);
  }

  /** The server's sets for this user, oldest first. */
  public List<SaListing.Row> sets() {
    return LAB.api().sas(impi()).sets();
  }

  /** Waits until the server has just these sets, and its back end has just their SAs. */
  public void awaitSets(String... states) {
    // A set that has ended stays for a second more, for the packets that are on their way.
    AtomicInteger steps = new AtomicInteger(10);
    Lab.eventually(
        () -> {
          SaListing listing = LAB.api().sas(impi());
          if (listing.sets().size() > states.length && steps.getAndDecrement() > 0) {
            LAB.skip(Duration.ofMillis(250));
          }

          assertThat(listing.sets()).extracting(SaListing.Row::state).containsExactly(states);
          assertThat(listing.agrees()).as("the back end agrees with the table").isTrue();
        });
  }

  public boolean isRegisteredInHss() {
    return LAB.api().subscribers().stream()
        .anyMatch(row -> row.impi().equals(impi()) && row.registered());
  }

  /** Sends a protected SM1 that the core will challenge, and waits for the challenge. */
  public Registering beginReauthentication() {
    LAB.api().reauthenticate(impi());
    Registering procedure = phone.beginRegistration();
    assertThat(procedure.response().status()).isEqualTo(401);
    return procedure;
  }

  public void reauthenticate() {
    beginReauthentication().complete().orThrow();
  }

  /** Subscribes to the reg event, and returns the first document. */
  public RegInfo subscribe() {
    assertThat(phone.subscribe().status()).isEqualTo(200);
    return phone.awaitNotification();
  }

  /** Sends the other a MESSAGE, which must be the next one that it gets. Returns it as received. */
  public SipMessage reach(User other) {
    String text = UUID.randomUUID().toString();
    assertThat(Outcome.describe(phone.message(other.tel(), text))).startsWith("200");
    SipMessage received = other.phone.awaitMessage();
    assertThat(received.body()).isEqualTo(text);
    return received;
  }

  /** Calls the other, who answers. */
  public Conversation call(User other) {
    OutgoingCall outgoing = phone.call(other.tel());
    IncomingCall incoming = other.phone.awaitCall();
    incoming.answer();
    outgoing.awaitAnswer();
    return new Conversation(outgoing, incoming);
  }

  /** Asserts what {@code why} says by the IMSI, and returns its sentence and cure. */
  public String assertVerdict(String code) {
    Verdict verdict = LAB.api().why(sim.imsi().digits()).verdict();
    assertThat(verdict.code()).as("%s", verdict).isEqualTo(code);
    assertThat(verdict.cure()).isNotEmpty();
    return verdict.sentence() + " " + verdict.cure();
  }

  /** Sends on the temporary set as a phone would that had taken another pair than the server. */
  public void sendEspUnder(Transform other) {
    SaRow temporary = phone.sa(SaState.TEMPORARY);
    SaSet agreed = temporary.set();
    try {
      LAB.ipsec().remove(agreed);
      LAB.ipsec()
          .install(
              new SaSet(
                  agreed.ueAddress(),
                  agreed.ue(),
                  agreed.pcscfAddress(),
                  agreed.pcscf(),
                  other,
                  agreed.keys()));
    } catch (IpsecException e) {
      throw new AssertionError(e);
    }
    wire().send("REGISTER".getBytes(StandardCharsets.UTF_8), temporary.clientFlow(Transport.UDP));
  }

  /** The latest message that the phone acted on and that matches. */
  public Trace received(Predicate<SipMessage> wanted) {
    return phone.history().stream()
        .filter(trace -> trace.kind() == Trace.Kind.RECEIVED && wanted.test(trace.message()))
        .reduce((earlier, later) -> later)
        .orElseThrow(() -> new AssertionError("No such message in " + phone.history()));
  }

  /** The phone's number for the set that such a message came on; zero for clear text. */
  public int setOf(Predicate<SipMessage> wanted) {
    return received(wanted).sa().map(SaRow::number).orElse(0);
  }

  /** Both ends of an established call. */
  public record Conversation(OutgoingCall outgoing, IncomingCall incoming) {
    public void callerHangsUp() {
      assertThat(outgoing.hangUp().status()).isEqualTo(200);
      incoming.awaitEnd();
    }

    public void calleeHangsUp() {
      assertThat(incoming.hangUp().status()).isEqualTo(200);
      outgoing.awaitEnd();
    }
  }
}
