package org.sallyport.hss;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sallyport.hss.HssFixture.DOMAIN;
import static org.sallyport.hss.HssFixture.KEYS;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.identity.Imsi;
import org.sallyport.core.registrar.Binding;
import org.sallyport.core.registrar.ContactRegistration;
import org.sallyport.core.registrar.Criteria;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.Lia;
import org.sallyport.cx.Lir;
import org.sallyport.cx.Ppr;
import org.sallyport.cx.Sar;
import org.sallyport.cx.criteria.CriteriaFile;
import org.sallyport.database.DatabaseAccess;
import org.sallyport.hss.store.CriteriaProvisioning;
import org.sallyport.hss.store.CriteriaProvisioning.EffectiveCriteria;
import org.sallyport.hss.store.CriteriaProvisioning.PushResult;
import org.sallyport.state.backup.BackupFile;
import org.sallyport.state.backup.Backups;
import org.sallyport.state.backup.Restore;
import org.sallyport.state.testing.Engine;
import org.sallyport.state.testing.MadeUpState;
import org.sallyport.state.testing.StateRows;
import org.sallyport.state.testing.TestDatabase;

class CriteriaTest {
  private static final Instant MADE = Instant.parse("2025-01-01T00:00:00Z");
  private static final Criteria ALWAYS = criteria("");
  private static final Criteria WHILE_REGISTERED =
      criteria("<ProfilePartIndicator>0</ProfilePartIndicator>");

  private final List<Ppr> pushed = new ArrayList<>();
  private CxResult answer = CxResult.SUCCESS;
  @TempDir private Path data;

  @Test
  void ownCriteriaStandBeforeTheDefaultOnesAndEachChangeIsPushed() {
    try (HssFixture hss = new HssFixture(Engine.H2, data)) {
      CriteriaProvisioning criteria = provisioning(hss);
      add(hss, IntStream.rangeClosed(1, 150));
      List.of(1, 2, 150)
          .forEach(number -> assertThat(register(hss, number)).isEqualTo(Criteria.NONE));

      assertThat(criteria.setOwn("1001", Optional.of(WHILE_REGISTERED)))
          .contains(new PushResult(1, 0));
      assertThat(criteria.setDefaults(ALWAYS)).isEqualTo(new PushResult(2, 0));
      assertThat(pushed)
          .extracting(
              ppr -> ppr.profile().orElseThrow().criteriaOf(ppr.profile().get().unbarred().get(0)))
          .containsExactly(WHILE_REGISTERED, ALWAYS, ALWAYS);
      add(hss, IntStream.of(1, 151));
      assertThat(List.of(register(hss, 1), register(hss, 151)))
          .containsExactly(WHILE_REGISTERED, ALWAYS);

      answer = CxResult.UNABLE_TO_COMPLY;
      assertThat(criteria.setOwn("1001", Optional.empty())).contains(new PushResult(0, 1));
      assertThat(criteria.of("1001")).contains(new EffectiveCriteria(ALWAYS, false));
      assertThat(criteria.setOwn("999", Optional.of(ALWAYS))).isEmpty();

      criteria.setOwn("1002", Optional.of(ALWAYS));
      hss.provisioning.remove("1002");
      criteria.setDefaults(Criteria.NONE);
      assertThat(register(hss, 150)).isEqualTo(Criteria.NONE);
      assertThat(hss.database.sql("SELECT owner FROM filter_criteria")).isEmpty();
    }
  }

  @Test
  void aUserWhoIsAwayIsLocatedOnlyIfItHasServicesForThatAndABackupKeepsAll() throws Exception {
    Lir lir = new Lir(new Impu("tel:+1001"));
    ContactRegistration plain = MadeUpState.REGISTRATIONS.get(0);
    Binding binding = plain.bindings().get(0);
    ContactRegistration served =
        plain.with(
            binding.withProfile(
                binding.identities(),
                binding.barred(),
                Map.of(
                    binding.identities().get(0),
                    ALWAYS,
                    binding.identities().get(1),
                    WHILE_REGISTERED,
                    binding.registered(),
                    ALWAYS)));
    Path backup;
    try (HssFixture hss = new HssFixture(Engine.H2, data);
        StateRows rows = new StateRows(hss.database)) {
      add(hss, IntStream.of(1));
      provisioning(hss).setDefaults(WHILE_REGISTERED);
      assertThat(hss.hss.locationInfo(lir)).isEqualTo(Lia.of(CxResult.IDENTITY_NOT_REGISTERED));
      provisioning(hss).setOwn("1001", Optional.of(ALWAYS));
      rows.registrations.save(served);
      backup = Backups.take(hss.database, MADE, data.resolve("backup"));
    }
    new Restore(DatabaseAccess.of(TestDatabase.settings(Engine.POSTGRES, data)), false, true, MADE)
        .from(BackupFile.open(backup));
    try (HssFixture hss = new HssFixture(Engine.POSTGRES, data);
        StateRows rows = new StateRows(hss.database)) {
      assertThat(hss.hss.locationInfo(lir)).isEqualTo(Lia.of(CxResult.UNREGISTERED_SERVICE));
      assertThat(provisioning(hss).defaults()).isEqualTo(WHILE_REGISTERED);
      assertThat(rows.registrations.all()).containsExactly(served);
    }
  }

  private CriteriaProvisioning provisioning(HssFixture hss) {
    return new CriteriaProvisioning(
        hss.store,
        (server, request) -> {
          pushed.add(request);
          return CompletableFuture.completedFuture(answer);
        });
  }

  private static void add(HssFixture hss, IntStream numbers) {
    String rows =
        numbers
            .mapToObj(number -> imsi(number) + "," + KEYS + "," + (1000 + number))
            .collect(Collectors.joining("\n"));
    assertThat(hss.load("imsi,ki,opc,msisdn", rows).accepted()).isTrue();
  }

  private static Criteria register(HssFixture hss, int number) {
    Imsi imsi = imsi(number);
    Sar request =
        Sar.of(
            imsi.impi(DOMAIN),
            imsi.temporaryImpu(DOMAIN),
            AccountingFixture.SCSCF,
            Sar.Type.REGISTRATION);
    return hss.hss
        .serverAssignment(request, AccountingFixture.NODE)
        .join()
        .profile()
        .orElseThrow()
        .criteriaOf(new Impu("tel:+" + (1000 + number)));
  }

  private static Imsi imsi(int number) {
    return new Imsi("00101%010d".formatted(number));
  }

  private static Criteria criteria(String part) {
    String file =
        "<InitialFilterCriteria><Priority>1</Priority><ApplicationServer><ServerName>sip:as</ServerName>"
            + "<ServiceInfo>two\n\tlines \u00e9</ServiceInfo></ApplicationServer>"
            + part
            + "</InitialFilterCriteria>";
    return CriteriaFile.read(file.getBytes(StandardCharsets.UTF_8)).kept();
  }
}
