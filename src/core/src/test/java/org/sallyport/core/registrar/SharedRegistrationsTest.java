package org.sallyport.core.registrar;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.registrar.SharedStore.Revised;
import org.sallyport.core.settings.AccessMechanism;

/** Two S-CSCFs on one store. The first announces its changes to the second, unless they are cut. */
class SharedRegistrationsTest implements SharedStore {
  private static final Impi ALICE = new Impi("alice");
  private static final Impu TEL = new Impu("tel:+1");
  private static final Instant END = Instant.EPOCH.plusSeconds(600);
  private static final ContactRegistration GONE = alice("").withBindings(List.of());

  private final Map<ContactKey, Revised> rows = new HashMap<>();
  private final SharedRegistrations second =
      new SharedRegistrations(this, (impi, revision) -> {}, impi -> false);
  private final SharedRegistrations first =
      new SharedRegistrations(this, this::announce, impi -> true);
  private boolean cut;
  private boolean away;

  @Test
  void aChangeIsInForceOnBothWhenItReturns() throws Refusal {
    change(first, alice("one"));
    assertThat(second.holding(TEL)).containsExactly(alice("one"));
    assertThat(first.due(END)).containsExactly(ALICE);
    assertThat(second.due(END)).isEmpty();

    change(first, GONE);
    assertThat(second.holding(TEL)).isEmpty();
  }

  @Test
  void theContactsOfOneUserComeAndGoByThemselves() throws Refusal {
    ContactRegistration plain = alice("one");
    ContactRegistration emergency =
        new ContactRegistration(
            ContactKey.emergency(ALICE),
            plain.authentication(),
            List.of(),
            plain.bindings(),
            List.of());
    change(first, plain);
    change(first, emergency);
    assertThat(second.of(ALICE)).containsExactly(plain, emergency);

    change(first, GONE);

    assertThat(second.holding(TEL)).isEmpty();
    assertThat(second.allHolding(TEL)).containsExactly(emergency);
  }

  @Test
  void aNodeThatMissedAChangeCannotOverwriteIt() throws Refusal {
    cut = true;
    change(first, alice("one"));

    assertThatThrownBy(() -> change(second, alice("two")))
        .isInstanceOf(ConcurrentUpdateException.class);
    assertThat(second.of(ALICE)).contains(alice("one"));
    change(second, alice("two"));
    assertThat(rows.get(ContactKey.of(ALICE)).registration()).isEqualTo(alice("two"));
  }

  @Test
  void aChangeThatIsHeardOfMidwayOvertakesToo() throws Refusal {
    change(first, alice("one"));
    second.begin(ALICE);
    change(first, GONE);

    assertThatThrownBy(() -> second.put(alice("two"), true))
        .isInstanceOf(ConcurrentUpdateException.class);
    assertThat(rows).isEmpty();
  }

  @Test
  void catchingUpBringsWhatWasAddedAndRemoved() throws Refusal {
    cut = true;
    change(first, alice("one"));
    second.catchUp();
    assertThat(second.of(ALICE)).contains(alice("one"));

    change(first, GONE);
    second.catchUp();
    assertThat(second.size()).isZero();
  }

  @Test
  void whatCannotBeStoredIsInForceNowhere() {
    away = true;

    assertThatThrownBy(() -> change(first, alice("one"))).isInstanceOf(Refusal.class);
    assertThat(List.of(first, second)).allMatch(node -> node.size() == 0);
  }

  private static void change(Registrations node, ContactRegistration next) throws Refusal {
    node.begin(ALICE);
    node.put(next, true);
    node.end(ALICE);
  }

  private static ContactRegistration alice(String nonce) {
    return new ContactRegistration(
        ContactKey.of(ALICE),
        AuthenticationResult.answering(AccessMechanism.IPSEC, nonce),
        List.of(),
        List.of(
            new Binding(TEL, List.of(TEL), List.of(), Map.of(), "<sip:192.0.2.1>", "call", 1, END)),
        List.of());
  }

  private void announce(ContactKey key, long revision) {
    if (!cut) {
      second.announced(key, revision);
    }
  }

  @Override
  public List<Revised> allRevised() {
    return List.copyOf(rows.values());
  }

  @Override
  public Optional<Revised> find(ContactKey key) {
    return Optional.ofNullable(rows.get(key));
  }

  @Override
  public Map<ContactKey, Long> revisions() {
    return rows.keySet().stream()
        .collect(Collectors.toMap(key -> key, key -> rows.get(key).revision()));
  }

  @Override
  public boolean replace(long expected, Revised next) {
    if (away) {
      throw new IllegalStateException("the database is away");
    }
    ContactKey key = next.registration().contactKey();
    if (revisions().getOrDefault(key, ABSENT) != expected) {
      return false;
    }
    rows.compute(key, (same, old) -> next.revision() == ABSENT ? null : next);
    return true;
  }

  @Override
  public void save(ContactRegistration registration) {
    throw new AssertionError("a node of a cluster must name the revision that it replaces");
  }

  @Override
  public void delete(ContactKey key) {
    save(GONE);
  }

  @Override
  public void awaitDisk() {}
}
