package org.sallyport.sipapp.scscf.trunk;

import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.sallyport.core.access.DialogKey;
import org.sallyport.sip.message.BodyParts;
import org.sallyport.sip.message.HeaderField;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sipapp.chain.ChainMessage;
import org.sallyport.sipapp.chain.ChainRequest;

/**
 * Keeps IMSIs and IMEIs from next hops. Phones write their IMSI into Contact, and some into From
 * and the SDP. In its place a hop gets a pseudonym, which differs from call to call, and from which
 * any S-CSCF with the same key can restore it.
 */
public record ImsiHiding(DialogKey key) {
  private static final Pattern IMSI = Pattern.compile("(?<![\\w+.-])[0-9]{15}(?![\\w.-])");
  private static final Pattern PSEUDONYM = Pattern.compile("\\bu([0-9a-f]{20})([0-9a-f]{16})\\b");
  private static final Pattern INSTANCE =
      Pattern.compile("(?i);\\s*\\+sip\\.instance\\s*=\\s*\"[^\"]*\"");
  private static final Pattern SDP_ORIGIN = Pattern.compile("(?m)^o=\\S*[0-9]{15}\\S*");
  private static final Pattern SDP_USER = Pattern.compile("(?<![\\w+])[0-9]{15}(?=@)");
  private static final String ANONYMOUS = "\"Anonymous\" <sip:anonymous@anonymous.invalid>";

  /** These tie a message to its transaction or dialog, or are the hop's own. */
  private static final String[] KEPT = {
    "Via",
    "Route",
    "Record-Route",
    "Call-ID",
    "To",
    "Replaces",
    "Target-Dialog",
    "Authorization",
    "Proxy-Authorization"
  };

  /**
   * For a request or a response on its way to a hop, once any withheld identity has been removed.
   */
  public void hide(ChainMessage edited) {
    edited.setAddresses(
        "P-Asserted-Identity",
        edited.message().addresses("P-Asserted-Identity").stream()
            .filter(entry -> !showsImsi(entry))
            .toList());
    SipMessage message = edited.message();
    NameAddress from = message.address("From").orElseThrow();
    if (message.isRequest() && message.toTag().isEmpty() && showsImsi(from)) {
      edited.setHeader(
          "From",
          message.addresses("P-Asserted-Identity").stream()
                  .findFirst()
                  .map(own -> "<" + own.uri() + ">")
                  .orElse(ANONYMOUS)
              + message.fromTag().map(tag -> ";tag=" + tag).orElse(""));
    }
    List<HeaderField> fields =
        edited.message().fields().stream()
            .map(
                field ->
                    field.isAmong(KEPT) || (field.is("From") && !message.isRequest())
                        ? field
                        : changed(field, value -> hidden(value, message.callId())))
            .toList();
    edited.replace(edited.message().with(fields, body(message)));
  }

  /** For a hop's request in a dialog. */
  public void restore(ChainRequest request) {
    SipMessage message = request.message();
    request.replace(
        message
            .with(
                message.fields().stream().map(field -> changed(field, this::restored)).toList(),
                message.body())
            .withRequestUri(restored(message.requestUri())));
  }

  private static boolean showsImsi(NameAddress entry) {
    return IMSI.matcher(entry.uri()).find() || IMSI.matcher(entry.displayName()).find();
  }

  private static HeaderField changed(HeaderField field, UnaryOperator<String> change) {
    String value = change.apply(field.value());
    return value.equals(field.value()) ? field : new HeaderField(field.name(), value);
  }

  private static byte[] body(SipMessage message) {
    if (BodyParts.ofType(message, "application/sdp").isEmpty()) {
      return message.body();
    }
    String sdp = new String(message.body(), StandardCharsets.ISO_8859_1);
    return SDP_USER
        .matcher(SDP_ORIGIN.matcher(sdp).replaceAll("o=-"))
        .replaceAll("user")
        .getBytes(StandardCharsets.ISO_8859_1);
  }

  /** Deterministic encryption, with a MAC of the plain text as the IV (RFC 5297). */
  private String hidden(String value, String callId) {
    return IMSI.matcher(INSTANCE.matcher(value).replaceAll(""))
        .replaceAll(
            imsi -> {
              String iv = key.sign(List.of("imsi", callId, imsi.group()));
              return "u" + iv + HexFormat.of().toHexDigits(Long.parseLong(imsi.group()) ^ mask(iv));
            });
  }

  private String restored(String value) {
    return PSEUDONYM.matcher(value).replaceAll(this::imsiOf);
  }

  /** Text that merely looks like a pseudonym gives no 15 digits, and stays. */
  private String imsiOf(MatchResult pseudonym) {
    String digits =
        "%015d"
            .formatted(
                HexFormat.fromHexDigitsToLong(pseudonym.group(2)) ^ mask(pseudonym.group(1)));
    return IMSI.matcher(digits).matches() ? digits : pseudonym.group();
  }

  private long mask(String iv) {
    return HexFormat.fromHexDigitsToLong(key.sign(List.of("imsi-mask", iv)), 0, 16);
  }
}
