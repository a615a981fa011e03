package org.sallyport.state.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.sallyport.core.access.NonIpsecBinding;
import org.sallyport.core.access.RegisteredIdentitySet;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.esp.Tunnel;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.net.EncapsulationPort;
import org.sallyport.core.registrar.Binding;
import org.sallyport.core.registrar.ContactRegistration;
import org.sallyport.core.sa.SaStore.StoredPhone;
import org.sallyport.core.sa.SaStore.StoredSet;
import org.sallyport.state.testing.Engine;
import org.sallyport.state.testing.MadeUpState;
import org.sallyport.state.testing.OnBothDatabases;
import org.sallyport.state.testing.StateRows;
import org.sallyport.state.testing.TestDatabase;

@OnBothDatabases
class RowsTest {
  @Parameter private Engine engine;

  @Test
  void stateComesBackAsItWasStoredChangedAndDeleted(@TempDir Path data) {
    try (TestDatabase database = new TestDatabase(engine, data)) {
      Schema.migrate(database.source());
      try (StateRows rows = new StateRows(database)) {
        rows.saveMadeUpState();
        assertThat(rows.sas.all()).isEqualTo(MadeUpState.PHONES);
        assertThat(rows.bindings.all()).isEqualTo(MadeUpState.ASSOCIATIONS);
        assertThat(rows.registrations.all()).hasSameElementsAs(MadeUpState.REGISTRATIONS);

        StoredPhone phone = MadeUpState.PHONES.get(0);
        StoredPhone fewer = new StoredPhone(phone.ueContext(), phone.sets().subList(1, 2));
        rows.sas.save(fewer);
        assertThat(rows.sas.all()).containsExactly(fewer);

        StoredSet plain = fewer.sets().get(0);
        SaSet tunnel =
            plain.set().in(new Tunnel(plain.set().ueAddress(), new EncapsulationPort(65_535)));
        StoredPhone behindNat =
            new StoredPhone(
                phone.ueContext(), List.of(new StoredSet(tunnel, plain.state(), plain.expires())));
        rows.sas.save(behindNat);
        assertThat(rows.sas.all()).containsExactly(behindNat);

        for (int count : List.of(3, 0, 1, 2)) {
          assertListsComeBack(rows, count);
        }

        rows.sas.delete(phone.ueContext().contactKey());
        rows.bindings.delete(MadeUpState.ASSOCIATIONS.get(0).ueContext().contactKey());
        MadeUpState.REGISTRATIONS.forEach(user -> rows.registrations.delete(user.contactKey()));
      }
      for (String table :
          List.of(
              "further_sa_set",
              "further_sa_grant",
              "further_association_grant",
              "further_binding",
              "subscription")) {
        assertThat(database.sql("SELECT impi FROM " + table)).as(table).isEmpty();
      }
    }
  }

  @Test
  void everyContactIsReadOnceFromTablesOfSeveralRanges(@TempDir Path data) {
    List<ContactKey> keys = new ArrayList<>();
    for (int user = 0; user < 2 * UnitOfWork.KEYS_PER_RANGE + 1; user++) {
      // A database's collation may sort these otherwise than Java does.
      Impi impi = new Impi(List.of("a-", "B", "_c").get(user % 3) + user + "@test");
      keys.add(ContactKey.of(impi));
      if (user % 50 == 49) {
        keys.add(ContactKey.emergency(impi));
      }
    }
    StoredPhone phone = MadeUpState.PHONES.get(0);
    UeContext ue = phone.ueContext();
    ContactRegistration user = MadeUpState.REGISTRATIONS.get(0);
    try (TestDatabase database = new TestDatabase(engine, data)) {
      Schema.migrate(database.source());
      try (StateRows rows = new StateRows(database)) {
        for (ContactKey key : keys) {
          rows.sas.save(
              new StoredPhone(
                  new UeContext(
                      key, ue.flowToken(), ue.dialogKey(), ue.transport(), ue.identitySets()),
                  phone.sets()));
          rows.registrations.save(
              new ContactRegistration(
                  key, user.authentication(), user.path(), user.bindings(), user.subscriptions()));
        }

        assertThat(rows.sas.all())
            .extracting(read -> read.ueContext().contactKey())
            .containsExactlyInAnyOrderElementsOf(keys);
        assertThat(rows.registrations.all())
            .extracting(ContactRegistration::contactKey)
            .containsExactlyInAnyOrderElementsOf(keys);
      }
    }
  }

  @Test
  void theContactsOfOneUserAreStoredApart(@TempDir Path data) {
    StoredPhone phone = MadeUpState.PHONES.get(0);
    ContactRegistration user = MadeUpState.REGISTRATIONS.get(0);
    List<ContactKey> keys =
        List.of(
            ContactKey.of(user.impi()),
            ContactKey.emergency(user.impi()),
            ContactKey.flow(user.impi(), "urn:uuid:1", 2));
    try (TestDatabase database = new TestDatabase(engine, data)) {
      Schema.migrate(database.source());
      try (StateRows rows = new StateRows(database)) {
        for (ContactKey key : keys) {
          UeContext old = phone.ueContext();
          rows.sas.save(
              new StoredPhone(
                  new UeContext(
                      key, old.flowToken(), old.dialogKey(), old.transport(), old.identitySets()),
                  phone.sets()));
          rows.registrations.save(
              new ContactRegistration(
                  key, user.authentication(), user.path(), user.bindings(), user.subscriptions()));
        }

        rows.sas.delete(keys.get(0));
        rows.registrations.delete(keys.get(1));

        assertThat(rows.sas.all())
            .allMatch(stored -> stored.sets().equals(phone.sets()))
            .map(stored -> stored.ueContext().contactKey())
            .containsExactlyInAnyOrder(keys.get(1), keys.get(2));
        assertThat(rows.registrations.all())
            .allMatch(stored -> stored.subscriptions().equals(user.subscriptions()))
            .map(ContactRegistration::contactKey)
            .containsExactlyInAnyOrder(keys.get(0), keys.get(2));
      }
    }
  }

  @Test
  void aRowThatWasNotKnownFailsOneWriteAndIsReplacedByTheNext(@TempDir Path data) {
    ContactRegistration first =
        MadeUpState.REGISTRATIONS.get(0).withBindings(List.of()).withSubscriptions(List.of());
    ContactRegistration second = first.withBindings(MadeUpState.REGISTRATIONS.get(0).bindings());
    try (TestDatabase database = new TestDatabase(engine, data)) {
      Schema.migrate(database.source());
      try (StateRows rows = new StateRows(database);
          StateRows unaware = new StateRows(database)) {
        rows.registrations.save(first);
        assertThat(unaware.registrations.find(first.contactKey())).isPresent();

        assertThatThrownBy(() -> unaware.registrations.save(first)).isInstanceOf(Unavailable.class);
        unaware.registrations.save(second);

        assertThat(rows.registrations.all()).containsExactly(second);
      }
    }
  }

  @Test
  void longListsKeepTheirOrderWhenTheFirstEntryMovesIntoItsOwnersRow(@TempDir Path data) {
    try (TestDatabase database = new TestDatabase(engine, data)) {
      Schema.migrate(database.source(), "6");
      for (String user : List.of("three@ims.test", "none@ims.test")) {
        database.sql(
            "INSERT INTO registration (impi, mechanism, nonce, spent, path) VALUES ('"
                + user
                + "', 'IPSEC', '', FALSE, '')");
      }
      for (int place : List.of(2, 0, 1)) {
        database.sql(
            "INSERT INTO binding VALUES ('three@ims.test', %d, 'tel:+1', '', '', '', 'c', %<d, 1, '')"
                .formatted(place));
      }

      Schema.migrate(database.source());

      try (StateRows rows = new StateRows(database)) {
        assertThat(rows.registrations.all())
            .map(user -> user.bindings().stream().map(Binding::sequence).toList())
            .containsExactlyInAnyOrder(List.of(0L, 1L, 2L), List.of());
      }
    }
  }

  private static void assertListsComeBack(StateRows rows, int count) {
    StoredPhone stored = MadeUpState.PHONES.get(0);
    NonIpsecBinding plain = MadeUpState.ASSOCIATIONS.get(0);
    ContactRegistration known = MadeUpState.REGISTRATIONS.get(0);
    List<RegisteredIdentitySet> identitySets = new ArrayList<>();
    List<Binding> bindings = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      Impu impu = new Impu("tel:+1" + count + i);
      Instant expires = Instant.ofEpochSecond(i);
      identitySets.add(new RegisteredIdentitySet(impu, List.of(impu), List.of(), expires));
      bindings.add(new Binding(impu, List.of(impu), List.of(), Map.of(), "", "c", i, expires));
    }
    StoredPhone phone =
        new StoredPhone(
            with(stored.ueContext(), identitySets), stored.sets().subList(0, Math.min(count, 2)));
    NonIpsecBinding binding = plain.with(with(plain.ueContext(), identitySets));
    ContactRegistration user = known.withBindings(bindings);

    rows.sas.save(phone);
    rows.bindings.save(binding);
    rows.registrations.save(user);

    assertThat(rows.sas.all()).containsExactly(phone);
    assertThat(rows.bindings.all()).containsExactly(binding);
    assertThat(rows.registrations.all()).contains(user);
  }

  private static UeContext with(UeContext phone, List<RegisteredIdentitySet> identitySets) {
    return new UeContext(
        ContactKey.of(phone.impi()),
        phone.flowToken(),
        phone.dialogKey(),
        phone.transport(),
        identitySets);
  }
}
