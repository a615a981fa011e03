package org.sallyport.core.digest;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.sallyport.core.bytes.Hmac;
import org.sallyport.core.identity.Impu;

/**
 * The nonces of SIP Digest. Each is signed and holds its own expiry, so a challenge costs no memory
 * and no unauthenticated sender can void another's. Only a right answer is remembered, by its
 * count.
 */
public final class Nonces {
  private static final int BODY_LENGTH = 16;
  private static final int SIGNATURE_LENGTH = 14;

  private final InstantSource clock;
  private final RandomGenerator random;
  private final byte[] key = new byte[32];

  /** In order of first use. */
  private final Map<String, Use> used = new LinkedHashMap<>();

  private record Use(long count, Instant expires) {}

  public Nonces(InstantSource clock, RandomGenerator random) {
    this.clock = clock;
    this.random = random;
    random.nextBytes(key);
  }

  public String issue(Impu impu, Duration lifetime) {
    return signed(impu, clock.instant().plus(lifetime).toEpochMilli(), random.nextLong());
  }

  /**
   * Counts a use whose digest is right.
   *
   * @return false if the nonce is stale: not ours, another identity's, expired, or already at that
   *     count
   */
  public synchronized boolean use(Impu impu, String nonce, long count) {
    Instant now = clock.instant();
    for (Iterator<Use> oldest = used.values().iterator();
        oldest.hasNext() && !oldest.next().expires().isAfter(now); ) {
      oldest.remove();
    }
    Optional<Instant> expires = expiry(impu, nonce).filter(now::isBefore);
    Use last = used.get(nonce);
    if (expires.isEmpty() || count <= (last == null ? 0 : last.count())) {
      return false;
    }
    used.put(nonce, new Use(count, expires.get()));
    return true;
  }

  private Optional<Instant> expiry(Impu impu, String nonce) {
    if (!nonce.matches("[0-9a-f]{" + 2 * (BODY_LENGTH + SIGNATURE_LENGTH) + "}")) {
      return Optional.empty();
    }
    ByteBuffer body = ByteBuffer.wrap(HexFormat.of().parseHex(nonce));
    long expires = body.getLong();
    String expected = signed(impu, expires, body.getLong());
    return MessageDigest.isEqual(
            expected.getBytes(StandardCharsets.UTF_8), nonce.getBytes(StandardCharsets.UTF_8))
        ? Optional.of(Instant.ofEpochMilli(expires))
        : Optional.empty();
  }

  private String signed(Impu impu, long expires, long serial) {
    String body = HexFormat.of().toHexDigits(expires) + HexFormat.of().toHexDigits(serial);
    byte[] mac = Hmac.sha256(key, (body + impu).getBytes(StandardCharsets.UTF_8));
    return body + HexFormat.of().formatHex(mac, 0, SIGNATURE_LENGTH);
  }
}
