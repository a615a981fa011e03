package org.sallyport.diameter;

import java.util.Set;

/** The AVPs of the base protocol that we read or write (RFC 6733 4.5). */
public enum BaseAvp implements AvpType {
  USER_NAME(1),
  AUTH_APPLICATION_ID(258),
  VENDOR_SPECIFIC_APPLICATION_ID(260),
  SESSION_ID(263),
  ORIGIN_HOST(264),
  VENDOR_ID(266),
  RESULT_CODE(268),
  DISCONNECT_CAUSE(273),
  AUTH_SESSION_STATE(277),
  FAILED_AVP(279),
  DESTINATION_REALM(283),
  DESTINATION_HOST(293),
  ORIGIN_REALM(296),
  EXPERIMENTAL_RESULT(297),
  EXPERIMENTAL_RESULT_CODE(298);

  /** The whole table of that clause, and E2E-Sequence of RFC 3588. */
  private static final Set<Integer> DEFINED =
      Set.of(
          1, 25, 27, 33, 44, 50, 55, 85, 257, 258, 259, 260, 261, 262, 263, 264, 265, 266, 267, 268,
          269, 270, 271, 272, 273, 274, 276, 277, 278, 279, 280, 281, 282, 283, 284, 285, 287, 291,
          292, 293, 294, 295, 296, 297, 298, 299, 300, 480, 483, 485);

  private final int code;

  BaseAvp(int code) {
    this.code = code;
  }

  static boolean defines(long vendor, int code) {
    return vendor == 0 && DEFINED.contains(code);
  }

  @Override
  public int code() {
    return code;
  }

  @Override
  public long vendor() {
    return 0;
  }

  @Override
  public boolean isMandatory() {
    return true;
  }
}
