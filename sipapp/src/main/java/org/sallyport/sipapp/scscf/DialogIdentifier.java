package org.sallyport.sipapp.scscf;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import org.sallyport.core.access.DialogKey;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.cx.criteria.SessionCase;
import org.sallyport.sip.message.SipUri;

/**
 * The original dialog identifier (TS 24.229 5.4.3.4): the user part of the Route entry by which a
 * request comes back from a server. It holds all that any node needs to go on, under a signature.
 * It is not tied to the Call-ID, which a back-to-back server changes.
 *
 * @param attempt tells this visit to a server from every other
 */
record DialogIdentifier(IfcCursor cursor, String attempt, Instant expires) {
  /** Room for an announcement, or for ringing that nobody answers. */
  static final Duration LIFETIME = Duration.ofMinutes(10);

  private static final String PREFIX = "odi.";

  static boolean isIn(SipUri entry) {
    return entry.user().startsWith(PREFIX);
  }

  @SuppressWarnings("EnumOrdinal") // They are the values of TS 29.228.
  String signed(DialogKey key) {
    String facts =
        PREFIX
            + String.join(
                ".",
                Base64.getUrlEncoder()
                    .withoutPadding()
                    .encodeToString(cursor.served().uri().getBytes(StandardCharsets.UTF_8)),
                Integer.toString(cursor.sessionCase().ordinal()),
                Long.toString(cursor.next()),
                attempt,
                Long.toString(expires.getEpochSecond()));
    return facts + "." + key.sign(List.of(facts));
  }

  @SuppressWarnings("EnumOrdinal") // As above.
  static DialogIdentifier verify(String text, DialogKey key, Instant now) throws Refusal {
    int end = Math.max(0, text.lastIndexOf('.'));
    if (!text.startsWith(PREFIX)
        || !key.signed(List.of(text.substring(0, end)), text.substring(end + 1))) {
      throw new Refusal(
          CoreReason.BAD_DIALOG_IDENTIFIER,
          "The original dialog identifier in Route is not one of ours.");
    }
    String[] facts = text.split("\\.", -1);
    Instant expires = Instant.ofEpochSecond(Long.parseLong(facts[5]));
    if (!expires.isAfter(now)) {
      throw new Refusal(
          CoreReason.BAD_DIALOG_IDENTIFIER, "The original dialog identifier in Route has expired.");
    }
    Impu served =
        new Impu(new String(Base64.getUrlDecoder().decode(facts[1]), StandardCharsets.UTF_8));
    return new DialogIdentifier(
        new IfcCursor(
            served, SessionCase.values()[Integer.parseInt(facts[2])], Long.parseLong(facts[3])),
        facts[4],
        expires);
  }
}
