package org.sallyport.phone.load;

import java.util.HexFormat;
import org.sallyport.core.digest.DigestHash;
import org.sallyport.core.digest.DigestParameters;
import org.sallyport.core.digest.Ha1;
import org.sallyport.core.secagree.MalformedHeaderException;

/** The answer to one Digest challenge, with AKA or a password, for it and later requests. */
final class DigestResponder {
  private final String impi;
  private final String domain;
  private final String algorithm;
  private final DigestHash hash;
  private final Ha1 ha1;
  private final String cnonce;
  private String nonce;
  private int count;

  DigestResponder(String impi, DigestParameters challenge, byte[] password, String cnonce)
      throws MalformedHeaderException {
    this.impi = impi;
    this.domain = challenge.require("realm");
    this.algorithm = challenge.get("algorithm").orElse("MD5");
    this.hash = DigestHash.of(algorithm).orElse(DigestHash.MD5);
    this.ha1 = hash.ha1(impi, domain, password);
    this.nonce = challenge.require("nonce");
    this.cnonce = cnonce;
  }

  /** Before any challenge (TS 24.229 5.1.1.2.2). */
  static String blank(String impi, String domain) {
    return ("Digest username=\"" + impi + "\", realm=\"" + domain + "\", uri=\"sip:" + domain)
        + "\", nonce=\"\", response=\"\"";
  }

  /** The value of Authorization. Each call counts the nonce up. */
  String next() throws MalformedHeaderException {
    DigestParameters credentials =
        DigestParameters.EMPTY
            .with("username", impi)
            .with("realm", domain)
            .with("uri", "sip:" + domain)
            .with("nonce", nonce)
            .withToken("algorithm", algorithm)
            .withToken("qop", "auth")
            .with("cnonce", cnonce)
            .withToken("nc", HexFormat.of().toHexDigits(++count));
    return credentials.with("response", hash.response(ha1, "REGISTER", credentials)).headerValue();
  }

  /** Takes the next nonce from a 200, if it has one. */
  void confirmed(UnparsedMessage ok) throws MalformedHeaderException {
    String info = ok.header("Authentication-Info");
    if (info.contains("nextnonce")) {
      String next = DigestParameters.parse("Digest " + info).require("nextnonce");
      count = next.equals(nonce) ? count : 0;
      nonce = next;
    }
  }
}
