package org.sallyport.core.aka;

import org.sallyport.core.bytes.Octets;

/** The authentication management field of AUTN. */
public final class Amf extends Octets {
  /** What MAC-S is computed over (TS 33.102 6.3.3). */
  public static final Amf ZERO = new Amf(new byte[2]);

  /** What most SIMs are provisioned for. */
  public static final Amf DEFAULT = new Amf(new byte[] {(byte) 0x80, 0});

  public Amf(byte[] value) {
    super(value, 2);
  }

  /**
   * The first bit marks a vector for E-UTRAN, whose CK and IK stay in the HSS (TS 33.401 6.1.2).
   */
  public Amf withoutSeparationBit() {
    byte[] cleared = bytes();
    cleared[0] &= 0x7f;
    return new Amf(cleared);
  }
}
