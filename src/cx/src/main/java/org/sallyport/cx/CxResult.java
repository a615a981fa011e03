package org.sallyport.cx;

import org.sallyport.diameter.Result;

/** The results of Cx: those of the base protocol, and its own. */
public sealed interface CxResult {
  CxResult SUCCESS = of(Result.SUCCESS);
  CxResult COMMAND_UNSUPPORTED = of(Result.COMMAND_UNSUPPORTED);
  CxResult UNABLE_TO_DELIVER = of(Result.UNABLE_TO_DELIVER);
  CxResult REALM_NOT_SERVED = of(Result.REALM_NOT_SERVED);
  CxResult TOO_BUSY = of(Result.TOO_BUSY);
  CxResult AUTHORIZATION_REJECTED = of(Result.AUTHORIZATION_REJECTED);
  CxResult INVALID_AVP_VALUE = of(Result.INVALID_AVP_VALUE);
  CxResult MISSING_AVP = of(Result.MISSING_AVP);
  CxResult UNABLE_TO_COMPLY = of(Result.UNABLE_TO_COMPLY);

  CxResult FIRST_REGISTRATION = new Experimental(2001);
  CxResult SUBSEQUENT_REGISTRATION = new Experimental(2002);
  CxResult UNREGISTERED_SERVICE = new Experimental(2003);
  CxResult SERVER_NAME_NOT_STORED = new Experimental(2004);
  CxResult USER_UNKNOWN = new Experimental(5001);
  CxResult IDENTITIES_DONT_MATCH = new Experimental(5002);
  CxResult IDENTITY_NOT_REGISTERED = new Experimental(5003);
  CxResult ROAMING_NOT_ALLOWED = new Experimental(5004);
  CxResult IDENTITY_ALREADY_REGISTERED = new Experimental(5005);
  CxResult AUTH_SCHEME_NOT_SUPPORTED = new Experimental(5006);
  CxResult ERROR_IN_ASSIGNMENT_TYPE = new Experimental(5007);
  CxResult NOT_SUPPORTED_USER_DATA = new Experimental(5009);

  static CxResult of(Result result) {
    return result.experimental() ? new Experimental(result.code()) : new Base(result.code());
  }

  long code();

  boolean isSuccess();

  Result toDiameter();

  /** Result-Code (RFC 6733 7.1). */
  record Base(long code) implements CxResult {
    @Override
    public boolean isSuccess() {
      return toDiameter().isSuccess();
    }

    @Override
    public Result toDiameter() {
      return new Result(code, false);
    }

    @Override
    public String toString() {
      return toDiameter().toString();
    }
  }

  /** Experimental-Result-Code (TS 29.229 6.2). */
  record Experimental(long code) implements CxResult {
    @Override
    public boolean isSuccess() {
      return toDiameter().isSuccess();
    }

    @Override
    public Result toDiameter() {
      return new Result(code, true);
    }

    @Override
    public String toString() {
      return toDiameter().toString();
    }
  }
}
