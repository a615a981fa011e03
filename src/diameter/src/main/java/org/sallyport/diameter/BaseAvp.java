package org.sallyport.diameter;

/** The AVPs of the base protocol that we read or write (RFC 6733 4.5). */
public enum BaseAvp implements AvpType {
  USER_NAME(1),
  AUTH_APPLICATION_ID(258),
  VENDOR_SPECIFIC_APPLICATION_ID(260),
  SESSION_ID(263),
  ORIGIN_HOST(264),
  VENDOR_ID(266),
  RESULT_CODE(268),
  AUTH_SESSION_STATE(277),
  DESTINATION_REALM(283),
  DESTINATION_HOST(293),
  ORIGIN_REALM(296),
  EXPERIMENTAL_RESULT(297),
  EXPERIMENTAL_RESULT_CODE(298);

  private final int code;

  BaseAvp(int code) {
    this.code = code;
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
