package org.sallyport.cx.diameter;

import org.sallyport.diameter.AvpType;

/** The AVPs that we read or write besides those of the base protocol (TS 29.229 6.3). */
public enum CxAvp implements AvpType {
  FRAMED_IP_ADDRESS(8),
  FRAMED_INTERFACE_ID(96),
  FRAMED_IPV6_PREFIX(97),
  DIGEST_REALM(104),
  DIGEST_QOP(110),
  DIGEST_ALGORITHM(111),
  DIGEST_HA1(121),
  VISITED_NETWORK_IDENTIFIER(600),
  PUBLIC_IDENTITY(601),
  SERVER_NAME(602),
  USER_DATA(606),
  SIP_NUMBER_AUTH_ITEMS(607),
  SIP_AUTHENTICATION_SCHEME(608),
  SIP_AUTHENTICATE(609),
  SIP_AUTHORIZATION(610),
  SIP_AUTH_DATA_ITEM(612),
  SIP_ITEM_NUMBER(613),
  SERVER_ASSIGNMENT_TYPE(614),
  DEREGISTRATION_REASON(615),
  REASON_CODE(616),
  REASON_INFO(617),
  USER_AUTHORIZATION_TYPE(623),
  USER_DATA_ALREADY_AVAILABLE(624),
  CONFIDENTIALITY_KEY(625),
  INTEGRITY_KEY(626),
  SIP_DIGEST_AUTHENTICATE(635),
  UAR_FLAGS(637),
  ALTERNATE_DIGEST_ALGORITHM(662),
  ALTERNATE_DIGEST_HA1(663);

  private static final int FIRST_3GPP_CODE = 600;
  private static final int FIRST_OPTIONAL_CODE = 628;

  private final int code;

  CxAvp(int code) {
    this.code = code;
  }

  @Override
  public int code() {
    return code;
  }

  @Override
  public long vendor() {
    return code < FIRST_3GPP_CODE ? 0 : CxApplication.VENDOR_3GPP;
  }

  /** The AVPs of later releases lack the M bit, so that older peers may skip them. */
  @Override
  public boolean isMandatory() {
    return code < FIRST_OPTIONAL_CODE;
  }

  @Override
  public int minOctets() {
    return switch (this) {
      case SIP_NUMBER_AUTH_ITEMS,
          SIP_ITEM_NUMBER,
          SERVER_ASSIGNMENT_TYPE,
          REASON_CODE,
          USER_AUTHORIZATION_TYPE,
          USER_DATA_ALREADY_AVAILABLE ->
          Integer.BYTES;
      default -> 0;
    };
  }
}
