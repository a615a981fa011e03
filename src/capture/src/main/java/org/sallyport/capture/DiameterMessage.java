package org.sallyport.capture;

import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.Optional;
import org.sallyport.capture.packet.Stamp;
import org.sallyport.diameter.Avps;
import org.sallyport.diameter.BaseAvp;

/** The header of a Diameter message (RFC 6733 3), and its AVPs. */
record DiameterMessage(int command, boolean isRequest, int endToEnd, Avps avps, Stamp stamp) {
  static int applicationOf(byte[] message) {
    return ByteBuffer.wrap(message).getInt(8);
  }

  /** Empty if it is malformed. */
  static Optional<DiameterMessage> parse(byte[] message, Stamp stamp) {
    ByteBuffer header = ByteBuffer.wrap(message);
    return Avps.ofMessage(message)
        .map(
            avps ->
                new DiameterMessage(
                    header.getInt(4) & 0xffffff,
                    header.get(4) < 0,
                    header.getInt(16),
                    avps,
                    stamp));
  }

  PhoneKey.Session session() {
    return new PhoneKey.Session(PhoneKey.digest(avps.get(BaseAvp.SESSION_ID, Avps::text)));
  }

  /** A relay changes only the hop-by-hop identifier. */
  boolean isFirstSightingFor(CapturedPhone phone) {
    return phone.ladder.isFirstSighting(
        Objects.hash(command, isRequest, endToEnd, session()), stamp);
  }
}
