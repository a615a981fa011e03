package org.sallyport.management.access;

import jakarta.enterprise.context.ApplicationScoped;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.sallyport.core.history.BoundedMap;

/**
 * The page's sessions. Their tokens travel in a header: a cookie would go to every port of the
 * host, and with requests that other sites cause.
 */
@ApplicationScoped
class Sessions {
  static final Duration IDLE = Duration.ofMinutes(30);
  static final Duration LONGEST = Duration.ofHours(12);
  static final int PER_USER = 32;
  private static final int TOKEN_BYTES = 32;
  private static final int ENDS_REMEMBERED = 1000;

  private final InstantSource clock;
  private final SecureRandom random = new SecureRandom();

  /** Oldest first. */
  private final Map<String, Session> open = new LinkedHashMap<>();

  private final BoundedMap<String, SessionEnd> ended = new BoundedMap<>(ENDS_REMEMBERED);

  /**
   * @param account as it was at the sign-in
   */
  record Session(Caller user, Users.Account account, Instant began, Instant used) {}

  Sessions() {
    this(InstantSource.system());
  }

  Sessions(InstantSource clock) {
    this.clock = clock;
  }

  /** Returns the token. */
  synchronized String begin(Caller user, Users.Account account) {
    List.copyOf(open.keySet()).forEach(this::endIfOver);
    List<String> own =
        open.entrySet().stream()
            .filter(entry -> entry.getValue().user().name().equals(user.name()))
            .map(Map.Entry::getKey)
            .toList();
    if (own.size() >= PER_USER) {
      end(own.get(0), SessionEnd.DISPLACED);
    }
    byte[] octets = new byte[TOKEN_BYTES];
    random.nextBytes(octets);
    String token = HexFormat.of().formatHex(octets);
    Instant now = clock.instant();
    open.put(
        token,
        new Session(
            new Caller(user.name(), user.role(), Caller.AuthMethod.SESSION), account, now, now));
    return token;
  }

  synchronized Optional<Session> use(String token) {
    endIfOver(token);
    return Optional.ofNullable(
        open.computeIfPresent(
            token,
            (unused, was) -> new Session(was.user(), was.account(), was.began(), clock.instant())));
  }

  synchronized void end(String token, SessionEnd why) {
    if (open.remove(token) != null) {
      ended.put(token, why);
    }
  }

  SessionEnd whyEnded(String token) {
    return ended.get(token).orElse(SessionEnd.UNKNOWN);
  }

  private void endIfOver(String token) {
    Session session = open.get(token);
    Instant now = clock.instant();
    if (session != null && now.isAfter(session.used().plus(IDLE))) {
      end(token, SessionEnd.IDLE);
    } else if (session != null && now.isAfter(session.began().plus(LONGEST))) {
      end(token, SessionEnd.TOO_OLD);
    }
  }
}
