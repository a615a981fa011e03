package org.sallyport.management.access;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SessionsTest {
  private Instant now = Instant.EPOCH;
  private final Sessions sessions = new Sessions(() -> now);

  @Test
  void anIdleSessionEnds() {
    String token = begin("ann");
    now = now.plus(Sessions.IDLE).plusSeconds(1);

    assertThat(sessions.use(token)).isEmpty();
    assertThat(sessions.whyEnded(token)).isEqualTo(SessionEnd.IDLE);
  }

  @Test
  void aBusySessionEndsToo() {
    String token = begin("ann");
    while (now.isBefore(Instant.EPOCH.plus(Sessions.LONGEST))) {
      now = now.plus(Sessions.IDLE);
      assertThat(sessions.use(token)).isPresent();
    }
    now = now.plusSeconds(1);

    assertThat(sessions.use(token)).isEmpty();
    assertThat(sessions.whyEnded(token)).isEqualTo(SessionEnd.TOO_OLD);
  }

  @Test
  void aUserWithTooManyLosesTheirOwnOldest() {
    String others = begin("bob");
    List<String> own = Stream.generate(() -> begin("ann")).limit(Sessions.PER_USER + 1).toList();

    assertThat(own).filteredOn(token -> sessions.use(token).isEmpty()).containsExactly(own.get(0));
    assertThat(sessions.whyEnded(own.get(0))).isEqualTo(SessionEnd.DISPLACED);
    assertThat(sessions.use(others)).isPresent();
  }

  private String begin(String name) {
    return sessions.begin(
        new Caller(name, Role.MONITOR, Caller.AuthMethod.PASSWORD),
        new Users.Account(Optional.empty(), List.of("Monitor")));
  }
}
