package org.sallyport.sip.message;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.reason.Refusal;

/** Makes the responses to a request (RFC 3261 8.2.6). */
public final class Responses {

  private static final String WARNING = "399 sallyport \"";

  private static final String[] IDENTIFYING = {"From", "To", "Call-ID", "CSeq"};

  private Responses() {}

  /** What tells a phone, or someone reading a capture, why (RFC 3261 20.43). */
  public static List<HeaderField> fieldsOf(Refusal refusal) {
    List<HeaderField> fields = new ArrayList<>();
    refusal.headers().forEach((name, value) -> fields.add(new HeaderField(name, value)));
    fields.add(
        new HeaderField(
            "Warning", WARNING + refusal.reason().code() + ": " + refusal.text() + "\""));
    return fields;
  }

  /** The code and text of the refusal that a node of ours has put into the response. */
  public static Optional<String> refusalIn(SipMessage response) {
    return response.lines("Warning").stream()
        .filter(line -> line.startsWith(WARNING) && line.length() > WARNING.length())
        .map(line -> line.substring(WARNING.length(), line.length() - 1))
        .findFirst();
  }

  public static String phrase(int status) {
    return switch (status) {
      case 100 -> "Trying";
      case 200 -> "OK";
      case 380 -> "Alternative service";
      case 400 -> "Bad request";
      case 401 -> "Unauthorized";
      case 403 -> "Forbidden";
      case 404 -> "Not found";
      case 408 -> "Request timeout";
      case 420 -> "Bad extension";
      case 421 -> "Extension Required";
      case 422 -> "Session Interval Too Small";
      case 423 -> "Interval too brief";
      case 430 -> "Flow Failed";
      case 439 -> "First hop lacks outbound support";
      case 480 -> "Temporarily Unavailable";
      case 481 -> "Call leg/Transaction does not exist";
      case 482 -> "Loop detected";
      case 483 -> "Too many hops";
      case 486 -> "Busy here";
      case 487 -> "Request Terminated";
      case 494 -> "Security Agreement Required";
      case 500 -> "Server Internal Error";
      case 502 -> "Bad gateway";
      case 503 -> "Service unavailable";
      case 504 -> "Server Time-out";
      case 505 -> "SIP version not supported";
      case 513 -> "Message Too Large";
      default -> "Status " + status;
    };
  }

  public static SipMessage to(SipMessage request, Refusal refusal) {
    return to(request, refusal.reason().status(), fieldsOf(refusal));
  }

  /** A retransmission of the request must get the same tag (RFC 3261 8.2.7). */
  public static SipMessage stateless(SipMessage request, int tag, Refusal refusal) {
    int status = refusal.reason().status();
    List<HeaderField> fields = identifying(request, Integer.toHexString(tag));
    fields.addAll(fieldsOf(refusal));
    return SipMessage.response(status, phrase(status), fields);
  }

  /** RFC 3261 8.2.6.2. */
  public static SipMessage to(SipMessage request, int status, List<HeaderField> more) {
    List<HeaderField> fields = identifying(request, status > 100 ? Tokens.next() : null);
    fields.addAll(more);
    return SipMessage.response(status, phrase(status), fields);
  }

  /**
   * A peer's response as the answer to the request, whatever its own Via, From, To and CSeq say.
   * Only its To tag counts.
   */
  public static SipMessage relayed(SipMessage request, SipMessage response) {
    List<HeaderField> fields =
        identifying(request, response.toTag().filter(tag -> !tag.isEmpty()).orElse(null));
    for (HeaderField field : response.fieldArray()) {
      if (!field.is("Via") && !field.isAmong(IDENTIFYING)) {
        fields.add(field);
      }
    }
    String[] words = response.startLine().split(" ", 3);
    return SipMessage.response(response.status(), words.length == 3 ? words[2].strip() : "", fields)
        .withBody(response.body(), 0);
  }

  /** A refusal in place of a response. It keeps only what ties that to its request. */
  public static SipMessage replacing(SipMessage response, Refusal refusal) {
    int status = refusal.reason().status();
    List<HeaderField> fields = identifying(response, null);
    fields.addAll(fieldsOf(refusal));
    return SipMessage.response(status, phrase(status), fields);
  }

  /** From, To, Call-ID and CSeq of the request, with the tag added to a To that has none. */
  private static List<HeaderField> identifying(SipMessage request, @Nullable String toTag) {
    boolean addTag = toTag != null && request.toTag().isEmpty();
    List<HeaderField> fields = new ArrayList<>(16);
    for (HeaderField field : request.select(IDENTIFYING)) {
      fields.add(
          addTag && field.is("To")
              ? new HeaderField("To", field.value() + ";tag=" + toTag)
              : field);
    }
    return fields;
  }
}
