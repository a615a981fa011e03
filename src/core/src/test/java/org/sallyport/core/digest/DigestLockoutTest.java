package org.sallyport.core.digest;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.net.Addresses;

/** The pauses that wrong passwords cause. */
class DigestLockoutTest {
  private static final Impi ALICE = new Impi("alice@example.org");
  private static final InetAddress HOME = Addresses.parse("192.0.2.1");

  private Instant now = Instant.EPOCH;
  private final DigestLockout guesses = new DigestLockout(() -> now);

  @Test
  void afterFiveWrongAnswersEachDoublesThePauseUpToAQuarterOfAnHour() {
    List<Long> pauses = new ArrayList<>();
    for (int guess = 0; guess < 16; guess++) {
      InetAddress source = Addresses.parse("198.51.100." + guess);
      Duration pause = guesses.attempt(ALICE, source, true);
      pauses.add(pause.toSeconds());
      now = now.plus(pause);
      assertThat(guesses.attempt(ALICE, source, false)).isZero();
    }

    assertThat(pauses)
        .containsExactly(
            0L, 0L, 0L, 0L, 0L, 2L, 4L, 8L, 16L, 32L, 64L, 128L, 256L, 512L, 900L, 900L);
  }

  @Test
  void guessesFromElsewhereDoNotLockTheUserOutAtHome() {
    guesses.right(ALICE, HOME);
    InetAddress elsewhere = Addresses.parse("198.51.100.1");
    IntStream.range(0, 9).forEach(guess -> guesses.attempt(ALICE, elsewhere, false));

    assertThat(guesses.attempt(ALICE, HOME, true)).isZero();
    assertThat(guesses.attempt(ALICE, elsewhere, true)).isPositive();
  }

  @Test
  void oneIpv6NetworkIsSlowedWhateverUsersItTries() {
    for (int guess = 0; guess < 20; guess++) {
      assertThat(
              guesses.attempt(
                  new Impi("user" + guess), Addresses.parse("2001:db8::" + guess), false))
          .isZero();
    }

    assertThat(guesses.attempt(ALICE, Addresses.parse("2001:db8::ffff"), true)).isPositive();
    assertThat(guesses.attempt(ALICE, Addresses.parse("2001:db8:0:1::1"), true)).isZero();
  }

  @Test
  void aQuietHourForgivesAll() {
    IntStream.range(0, 5).forEach(guess -> guesses.attempt(ALICE, HOME, false));
    now = now.plus(Duration.ofHours(1));

    assertThat(Stream.of(1, 2, 3).map(guess -> guesses.attempt(ALICE, HOME, false)))
        .containsOnly(Duration.ZERO);
  }
}
