package org.sallyport.core.registrar;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.AccessMechanism;

/** The S-CSCF's table, its index and its agenda. */
class RegistrationsTest implements RegistrationStore {
  private static final Impu SHARED = new Impu("tel:+1");
  private static final Impu BARRED = new Impu("sip:barred@example.org");
  private static final Instant END = Instant.EPOCH.plusSeconds(600);

  private final Registrations registrations = new Registrations(this, List.of());
  private boolean diskIsFull;

  @Test
  void anIdentityLeadsToItsUsersUntilEachHasGone() throws Refusal {
    ContactRegistration alice = user("alice");
    ContactRegistration bob = user("bob");
    registrations.put(alice, true);
    registrations.put(bob, true);
    assertThat(registrations.holding(SHARED)).containsExactly(alice, bob);

    registrations.put(alice.withBindings(List.of()), true);

    assertThat(registrations.holding(SHARED)).containsExactly(bob);
    assertThat(registrations.due(END.minusMillis(1))).isEmpty();
    assertThat(registrations.due(END)).containsExactly(bob.impi());
  }

  @Test
  void aBarredOrExpiredIdentityIsNotServed() {
    ContactRegistration alice = user("alice");

    assertThat(alice.serving(SHARED, END.minusMillis(1))).isPresent();
    assertThat(alice.serving(SHARED, END)).isEmpty();
    assertThat(alice.serving(BARRED, Instant.EPOCH)).isEmpty();
  }

  @Test
  void whatCannotBeStoredIsNotInForce() {
    diskIsFull = true;

    assertThatThrownBy(() -> registrations.put(user("alice"), true)).isInstanceOf(Refusal.class);
    assertThat(registrations.size()).isZero();
  }

  @Test
  void aPhonesSubscriptionsNeverPushOutItsPcscfs() {
    Subscription pcscfs = new Subscription("call", "", "", "sip:pcscf", List.of(), "reg", 0, END);
    ContactRegistration user = user("alice").with(pcscfs);
    user =
        user.with(new Subscription("call", "", "", "sip:pcscf", List.of("<sip:p>"), "reg", 0, END));
    for (int i = 0; i < 20; i++) {
      user =
          user.with(
              new Subscription("call" + i, "", "", "sip:" + i, List.of("<sip:p>"), "reg", 0, END));
    }

    assertThat(user.subscriptions()).hasSize(6).contains(pcscfs);
  }

  private static ContactRegistration user(String name) {
    return new ContactRegistration(
        ContactKey.of(new Impi(name)),
        AuthenticationResult.answering(AccessMechanism.IPSEC, "nonce"),
        List.of(),
        List.of(
            new Binding(
                BARRED,
                List.of(SHARED),
                List.of(BARRED),
                Map.of(),
                "<sip:192.0.2.1>",
                "call",
                1,
                END)),
        List.of());
  }

  @Override
  public void save(ContactRegistration registration) {
    if (diskIsFull) {
      throw new IllegalStateException("the disk is full");
    }
  }

  @Override
  public void delete(ContactKey key) {}

  @Override
  public void awaitDisk() {}
}
