package org.sallyport.diameter;

import java.util.Optional;

/**
 * How a request ended. One number means different things in the two AVPs, so they stay apart.
 *
 * @param experimental whether it is an Experimental-Result-Code (RFC 6733 7.7) or a Result-Code
 *     (7.1)
 */
public record Result(long code, boolean experimental) {
  public static final Result SUCCESS = new Result(2001, false);
  public static final Result COMMAND_UNSUPPORTED = new Result(3001, false);
  public static final Result UNABLE_TO_DELIVER = new Result(3002, false);
  public static final Result REALM_NOT_SERVED = new Result(3003, false);
  public static final Result TOO_BUSY = new Result(3004, false);
  public static final Result AVP_UNSUPPORTED = new Result(5001, false);
  public static final Result AUTHORIZATION_REJECTED = new Result(5003, false);
  public static final Result INVALID_AVP_VALUE = new Result(5004, false);
  public static final Result MISSING_AVP = new Result(5005, false);
  public static final Result UNABLE_TO_COMPLY = new Result(5012, false);

  /** An answer should hold one of the two AVPs. If it holds both, a failure counts. */
  public static Result read(Avps answer) {
    Optional<Result> base =
        answer.find(BaseAvp.RESULT_CODE, value -> new Result(Avps.number(value), false));
    if (base.isPresent()
        && (!base.get().isSuccess() || answer.groups(BaseAvp.EXPERIMENTAL_RESULT).isEmpty())) {
      return base.get();
    }
    return new Result(
        answer
            .group(BaseAvp.EXPERIMENTAL_RESULT)
            .get(BaseAvp.EXPERIMENTAL_RESULT_CODE, Avps::number),
        true);
  }

  public boolean isSuccess() {
    return code / 1000 == 2;
  }

  void write(long vendor, Avps answer) {
    if (experimental) {
      answer
          .putGroup(BaseAvp.EXPERIMENTAL_RESULT)
          .put(BaseAvp.VENDOR_ID, vendor)
          .put(BaseAvp.EXPERIMENTAL_RESULT_CODE, code);
    } else {
      answer.put(BaseAvp.RESULT_CODE, code);
    }
  }

  @Override
  public String toString() {
    return (experimental ? "Experimental-Result " : "Result-Code ") + code;
  }
}
