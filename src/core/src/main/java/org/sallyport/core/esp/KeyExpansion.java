package org.sallyport.core.esp;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.sallyport.core.aka.SessionKeys;
import org.sallyport.core.bytes.Hmac;
import org.sallyport.core.secagree.Encryption;
import org.sallyport.core.secagree.Integrity;

/** Derives the ESP keys of one SA from CK and IK (TS 33.203 Annex I). */
public record KeyExpansion(SessionKeys keys, boolean toUe, boolean fromServerPort) {
  private static final int SALT_LENGTH = 4;

  public EspKey integrityKey(Integrity algorithm) {
    byte[] ik = keys.ik().bytes();
    return switch (algorithm) {
      case NULL -> EspKey.NONE;
      case HMAC_MD5_96 -> new EspKey(ik);
      case HMAC_SHA_1_96 -> new EspKey(Arrays.copyOf(ik, 20));
      case HMAC_SHA2_256_128 -> new EspKey(kdf(0x5A, "HMAC-SHA2-256-128"));
      case AES_GMAC, AES_GMAC_US ->
          salted(ik, kdf(0x58, "AES_GMAC_SALT"), algorithm == Integrity.AES_GMAC_US);
    };
  }

  public EspKey encryptionKey(Encryption algorithm) {
    byte[] ck = keys.ck().bytes();
    return switch (algorithm) {
      case NULL -> EspKey.NONE;
      case AES_CBC -> new EspKey(ck);
      case DES_EDE3_CBC -> new EspKey(ByteBuffer.allocate(24).put(ck).put(ck, 0, 8).array());
      case AES_GCM, AES_GCM_US ->
          salted(ck, kdf(0x59, "AES_GCM_SALT"), algorithm == Encryption.AES_GCM_US);
    };
  }

  private EspKey salted(byte[] key, byte[] derived, boolean uniquePerSa) {
    byte[] material =
        ByteBuffer.allocate(key.length + SALT_LENGTH)
            .put(key)
            .put(derived, derived.length - SALT_LENGTH, SALT_LENGTH)
            .array();
    if (uniquePerSa) {
      material[material.length - 1] ^= (byte) ((toUe ? 1 : 0) | (fromServerPort ? 2 : 0));
    }
    return new EspKey(material);
  }

  /** The key derivation function of TS 33.220 B.2, with one parameter. */
  private byte[] kdf(int fc, String label) {
    byte[] p0 = label.getBytes(StandardCharsets.US_ASCII);
    byte[] key = ByteBuffer.allocate(32).put(keys.ck().bytes()).put(keys.ik().bytes()).array();
    return Hmac.sha256(
        key,
        ByteBuffer.allocate(p0.length + 3)
            .put((byte) fc)
            .put(p0)
            .putShort((short) p0.length)
            .array());
  }
}
