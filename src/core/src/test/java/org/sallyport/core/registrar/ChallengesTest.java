package org.sallyport.core.registrar;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.sallyport.core.aka.Rand;
import org.sallyport.core.aka.Res;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;

/** A vector is used once, and not after reg-await-auth. */
class ChallengesTest {
  private static final ContactKey ALICE = ContactKey.of(new Impi("alice@example.org"));

  private Instant now = Instant.EPOCH;
  private final Challenges challenges = new Challenges(() -> now);

  @Test
  void onlyTheLatestChallengeCanBeAnsweredAndOnlyOnce() {
    issue("first");
    Challenge second = issue("second");

    assertThat(challenges.take(ALICE, "first")).isEmpty();
    assertThat(challenges.take(ContactKey.of(new Impi("bob@example.org")), "second")).isEmpty();
    assertThat(challenges.take(ALICE, "second")).contains(second);
    assertThat(challenges.take(ALICE, "second")).isEmpty();
  }

  @Test
  void aLateAnswerFindsNothingEvenBeforeTheSweep() {
    Challenge late = issue("late");
    assertThat(challenges.expire()).isEmpty();

    now = late.expires();

    assertThat(challenges.take(ALICE, "late")).isEmpty();
    assertThat(challenges.expire()).containsExactly(late);
    assertThat(challenges.isOpen(ALICE)).isFalse();
  }

  private Challenge issue(String nonce) {
    Challenge challenge =
        new Challenge(
            ALICE,
            new Impu("tel:+1"),
            "call",
            nonce,
            new Rand(new byte[16]),
            new Res(new byte[8]),
            false,
            now.plusSeconds(240));
    challenges.issue(challenge);
    return challenge;
  }
}
