package org.sallyport.core.overload;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.net.Addresses;

class CycleBudgetTest {
  private static final Impi USER = new Impi("alice@example.org");

  private Instant now = Instant.EPOCH;
  private final CycleBudget budget = new CycleBudget(() -> now);

  @Test
  void aSenderInDebtWaitsAlone() {
    budget.ofUser(USER).orElseThrow().accept(3_000_000);

    assertThat(budget.ofUser(new Impi("bob@example.org"))).isPresent();
    now = now.plusSeconds(4);
    assertThat(budget.ofUser(USER)).isEmpty();
    now = now.plusSeconds(2);
    assertThat(budget.ofUser(USER)).isPresent();
  }

  @Test
  void strangersFromManyAddressesTakeNothingFromUsers() {
    for (int i = 0; i < 10; i++) {
      budget.ofUnauthenticated(Addresses.parse("192.0.2." + i)).orElseThrow().accept(1_000_000);
    }

    assertThat(budget.ofUnauthenticated(Addresses.parse("192.0.2.99"))).isEmpty();
    assertThat(budget.ofUser(USER)).isPresent();
  }
}
