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

  private final InstantSource clock;
  private final SecureRandom random = new SecureRandom();

  /** Oldest first. */
  private final Map<String, Session> open = new LinkedHashMap<>();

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
    open.values().removeIf(this::isOver);
    List<String> own =
        open.entrySet().stream()
            .filter(entry -> entry.getValue().user().name().equals(user.name()))
            .map(Map.Entry::getKey)
            .toList();
    if (own.size() >= PER_USER) {
      open.remove(own.get(0));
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
    return Optional.ofNullable(
        open.computeIfPresent(
            token,
            (unused, was) ->
                isOver(was)
                    ? null
                    : new Session(was.user(), was.account(), was.began(), clock.instant())));
  }

  synchronized void end(String token) {
    open.remove(token);
  }

  private boolean isOver(Session session) {
    Instant now = clock.instant();
    return now.isAfter(session.used().plus(IDLE)) || now.isAfter(session.began().plus(LONGEST));
  }
}
