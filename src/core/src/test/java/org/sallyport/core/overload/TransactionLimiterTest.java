package org.sallyport.core.overload;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.sallyport.core.reason.Refusal;

class TransactionLimiterTest {
  private final TransactionLimiter transactions = new TransactionLimiter();

  @Test
  void whenAllIsTakenCallsCanStillEnd() throws Refusal {
    for (int sender = 0; sender < TransactionLimiter.MAX_ALL; sender++) {
      transactions.begin(sender, 1, false);
    }
    assertThatThrownBy(() -> transactions.begin("new", 1, false)).isInstanceOf(Refusal.class);

    for (int sender = 1; sender <= TransactionLimiter.RESERVE; sender++) {
      transactions.begin(-sender, 1, true);
    }
    assertThatThrownBy(() -> transactions.begin("new", 1, true)).isInstanceOf(Refusal.class);
    transactions.end(0);
    transactions.begin(0, 1, true);
  }
}
