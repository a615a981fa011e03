package org.sallyport.sip.tls;

import java.nio.ByteBuffer;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLException;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.SipReason;

/** Turns what went wrong in TLS into words that an operator can act on. */
final class TlsFailures {
  static final int ALERT = 21;
  static final int HANDSHAKE = 22;

  private static final int CLEAR_ALERT_LENGTH = 7;
  private static final Pattern RECEIVED =
      Pattern.compile("(?:Received fatal alert|received handshake warning): (\\w+)");
  private static final Pattern VERSION =
      Pattern.compile("Client requested protocol|supported protocol versions");
  private static final Pattern SUITE =
      Pattern.compile(
          "(?i)no cipher suites in common|named group|authentication scheme|signature algorithm");

  /** The alerts that concern a certificate (RFC 8446 6.2). */
  private static final Map<Integer, String> CERTIFICATE_ALERTS =
      Map.of(
          42,
          "bad_certificate",
          43,
          "unsupported_certificate",
          44,
          "certificate_revoked",
          45,
          "certificate_expired",
          46,
          "certificate_unknown",
          48,
          "unknown_ca");

  private TlsFailures() {}

  /** Looks at the first octet of a connection. */
  static void requireTls(byte first) throws Refusal {
    if (first < 0) {
      throw noCommonVersion("It sent an SSL 2 hello, or something that is not TLS");
    }
    if (first != HANDSHAKE) {
      throw new Refusal(
          SipReason.TLS_EXPECTED,
          "Plain SIP, or something else that is not TLS, came to the TLS port. Set the phone's transport to TLS, or send it to the SIP port.");
    }
  }

  /**
   * OpenSSL rejects a TLS 1.3 certificate in clear, where Java sees only a record that is too
   * short.
   */
  static void requireNoClearAlert(ByteBuffer records) throws Refusal {
    int at = records.position();
    if (records.remaining() >= CLEAR_ALERT_LENGTH
        && records.get(at) == ALERT
        && records.getShort(at + 3) == 2) {
      int code = Byte.toUnsignedInt(records.get(at + 6));
      throw alert(CERTIFICATE_ALERTS.getOrDefault(code, "number " + code));
    }
  }

  static Refusal of(SSLException cause, boolean established) {
    String text = String.valueOf(cause.getMessage());
    Matcher received = RECEIVED.matcher(text);
    if (received.find()) {
      return alert(received.group(1));
    }
    if (text.contains("Unsafe renegotiation")) {
      return new Refusal(
          SipReason.TLS_NOT_RENEGOTIATED, "The phone lacks secure renegotiation (RFC 5746).");
    }
    if (VERSION.matcher(text).find()) {
      return noCommonVersion(text);
    }
    if (SUITE.matcher(text).find()) {
      return new Refusal(
          SipReason.TLS_NO_COMMON_SUITE,
          "The phone must offer ECDHE with AES-GCM or ChaCha20, and accept our certificate's kind of key: "
              + text
              + ".");
    }
    return established
        ? new Refusal(SipReason.TLS_BROKEN, "The TLS connection failed: " + text + ".")
        : new Refusal(SipReason.TLS_HANDSHAKE_FAILED, "The TLS handshake failed: " + text + ".");
  }

  static Refusal hungUp() {
    return new Refusal(
        SipReason.TLS_HANDSHAKE_FAILED,
        "The phone hung up during the TLS handshake, without an alert. Check that it trusts our certificate.");
  }

  private static Refusal alert(String name) {
    if (name.equals("no_renegotiation")) {
      return new Refusal(
          SipReason.TLS_NOT_RENEGOTIATED,
          "The phone declined to renegotiate, with the alert no_renegotiation.");
    }
    if (!CERTIFICATE_ALERTS.containsValue(name)) {
      return new Refusal(
          SipReason.TLS_HANDSHAKE_FAILED, "The phone gave up with the TLS alert " + name + ".");
    }
    String cure =
        switch (name) {
          case "unknown_ca" ->
              "Install our CA on the phone, and see that our file holds the whole chain.";
          case "certificate_expired" -> "Check the certificate's dates and the phone's clock.";
          default ->
              "Check that it trusts our CA, and calls the P-CSCF by a name in the certificate.";
        };
    return new Refusal(
        SipReason.TLS_CERTIFICATE_REJECTED,
        "The phone rejected our certificate with the alert " + name + ". " + cure);
  }

  private static Refusal noCommonVersion(String detail) {
    return new Refusal(
        SipReason.TLS_NO_COMMON_VERSION,
        "The phone offers neither TLS 1.2 nor 1.3. " + detail + ".");
  }
}
