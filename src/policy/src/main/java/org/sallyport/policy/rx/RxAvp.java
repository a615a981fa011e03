package org.sallyport.policy.rx;

import org.sallyport.diameter.AvpType;

/** The AVPs that we read or write besides those of {@code BaseAvp} (TS 29.214 5.3, 5.4). */
public enum RxAvp implements AvpType {
  FRAMED_IP_ADDRESS(8),
  FRAMED_IPV6_PREFIX(97),
  RE_AUTH_REQUEST_TYPE(285),
  TERMINATION_CAUSE(295),
  SUBSCRIPTION_ID(443),
  SUBSCRIPTION_ID_DATA(444),
  SUBSCRIPTION_ID_TYPE(450),
  ABORT_CAUSE(500),
  FLOW_DESCRIPTION(507),
  FLOW_NUMBER(509),
  FLOWS(510),
  FLOW_STATUS(511),
  FLOW_USAGE(512),
  SPECIFIC_ACTION(513),
  MAX_REQUESTED_BANDWIDTH_DL(515),
  MAX_REQUESTED_BANDWIDTH_UL(516),
  MEDIA_COMPONENT_DESCRIPTION(517),
  MEDIA_COMPONENT_NUMBER(518),
  MEDIA_SUB_COMPONENT(519),
  MEDIA_TYPE(520),
  RR_BANDWIDTH(521),
  RS_BANDWIDTH(522),
  SIP_FORKING_INDICATION(523),
  SERVICE_URN(525);

  private static final int FIRST_3GPP_CODE = 500;

  private final int code;

  RxAvp(int code) {
    this.code = code;
  }

  @Override
  public int code() {
    return code;
  }

  @Override
  public long vendor() {
    return code < FIRST_3GPP_CODE ? 0 : RxApplication.VENDOR_3GPP;
  }

  @Override
  public boolean isMandatory() {
    return true;
  }
}
