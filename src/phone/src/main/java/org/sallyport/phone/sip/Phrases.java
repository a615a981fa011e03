package org.sallyport.phone.sip;

/** Reason phrases of the responses that a phone sends (RFC 3261 21). */
final class Phrases {
  private Phrases() {}

  static String of(int status) {
    return switch (status) {
      case 100 -> "Trying";
      case 180 -> "Ringing";
      case 183 -> "Session Progress";
      case 200 -> "OK";
      case 400 -> "Bad Request";
      case 403 -> "Forbidden";
      case 405 -> "Method Not Allowed";
      case 420 -> "Bad Extension";
      case 480 -> "Temporarily Unavailable";
      case 481 -> "Call/Transaction Does Not Exist";
      case 486 -> "Busy Here";
      case 487 -> "Request Terminated";
      case 500 -> "Server Internal Error";
      case 603 -> "Decline";
      case 580 -> "Precondition Failure";
      default -> status < 200 ? "Progress" : status < 300 ? "Accepted" : "Refused";
    };
  }
}
