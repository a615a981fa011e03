package org.sallyport.cx.diameter;

import org.sallyport.diameter.Command;

/** The commands of TS 29.229 6.1. */
public enum CxCommand implements Command {
  USER_AUTHORIZATION(300),
  SERVER_ASSIGNMENT(301),
  LOCATION_INFO(302),
  MULTIMEDIA_AUTH(303),
  REGISTRATION_TERMINATION(304),
  PUSH_PROFILE(305);

  private final int code;

  CxCommand(int code) {
    this.code = code;
  }

  @Override
  public int code() {
    return code;
  }
}
