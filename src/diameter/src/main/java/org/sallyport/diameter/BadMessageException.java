package org.sallyport.diameter;

/** A message cannot be read. If it is a request, {@code answer} answers it. */
public final class BadMessageException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** A longer value is left out of Failed-AVP, so that the answer stays within a peer's limit. */
  private static final int MAX_ECHOED_OCTETS = 1024;

  final transient Answer answer;

  public BadMessageException(Result result, String message) {
    this(Answer.of(result), message);
  }

  /** With the AVP at fault, for Failed-AVP (RFC 6733 7.5). */
  public BadMessageException(Result result, String message, AvpType failed, byte[] value) {
    this(
        new Answer(
            result,
            out ->
                out.putGroup(BaseAvp.FAILED_AVP)
                    .put(failed, value.length > MAX_ECHOED_OCTETS ? new byte[0] : value)),
        message);
  }

  private BadMessageException(Answer answer, String message) {
    super(message, null, false, false);
    this.answer = answer;
  }

  public static BadMessageException missing(AvpType avp) {
    return new BadMessageException(
        Result.MISSING_AVP, avp + " is missing", avp, new byte[avp.minOctets()]);
  }
}
