package org.sallyport.core.secagree;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * The pairs of integrity and encryption algorithm that TS 33.203 Annex H allows, or once allowed.
 * They stand in the default order of priority: those that encrypt first (TS 33.203 7.2), and in
 * each half the withdrawn ones last.
 */
public enum Transform {
  GCM_US(Integrity.NULL, Encryption.AES_GCM_US),
  SHA2_AES(Integrity.HMAC_SHA2_256_128, Encryption.AES_CBC),
  GCM(Integrity.NULL, Encryption.AES_GCM),
  SHA1_AES(Integrity.HMAC_SHA_1_96, Encryption.AES_CBC),
  SHA1_3DES(Integrity.HMAC_SHA_1_96, Encryption.DES_EDE3_CBC),
  MD5_AES(Integrity.HMAC_MD5_96, Encryption.AES_CBC),
  MD5_3DES(Integrity.HMAC_MD5_96, Encryption.DES_EDE3_CBC),
  GMAC_US(Integrity.AES_GMAC_US, Encryption.NULL),
  SHA2_NULL(Integrity.HMAC_SHA2_256_128, Encryption.NULL),
  GMAC(Integrity.AES_GMAC, Encryption.NULL),
  SHA1_NULL(Integrity.HMAC_SHA_1_96, Encryption.NULL),

  MD5_NULL(Integrity.HMAC_MD5_96, Encryption.NULL);

  private final Integrity integrity;
  private final Encryption encryption;

  Transform(Integrity integrity, Encryption encryption) {
    this.integrity = integrity;
    this.encryption = encryption;
  }

  /** Empty for a pair that is not allowed, such as null with null. */
  public static Optional<Transform> of(Integrity integrity, Encryption encryption) {
    return Arrays.stream(values())
        .filter(pair -> pair.integrity == integrity && pair.encryption == encryption)
        .findFirst();
  }

  /** Reads the form {@code alg/ealg}, which settings and listings use. */
  public static Transform parse(String text) {
    return Arrays.stream(values())
        .filter(pair -> pair.toString().equalsIgnoreCase(text))
        .findFirst()
        .orElseThrow(
            () -> new IllegalArgumentException("'" + text + "' is none of " + List.of(values())));
  }

  public Integrity integrity() {
    return integrity;
  }

  public Encryption encryption() {
    return encryption;
  }

  public boolean encrypts() {
    return encryption != Encryption.NULL;
  }

  /** MD5 and 3DES have left Annex H, but some phones know nothing else. */
  public boolean isLegacy() {
    return integrity == Integrity.HMAC_MD5_96 || encryption == Encryption.DES_EDE3_CBC;
  }

  @Override
  public String toString() {
    return integrity.token() + "/" + encryption.token();
  }
}
