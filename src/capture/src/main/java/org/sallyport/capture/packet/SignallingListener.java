package org.sallyport.capture.packet;

import java.util.Optional;
import org.sallyport.sip.message.SipMessage;

/** Is told what the packets hold. One packet may be seen, and told of, at several points. */
public interface SignallingListener {
  /** What an ESP packet held, and what the ladder calls its SAs. */
  record Opened(IpPacket packet, String name) {}

  /**
   * @param whole false if the capture has only its first lines
   */
  void sip(SipMessage message, Hop hop, boolean whole);

  void diameter(byte[] message, Stamp stamp);

  /** Empty if the packet cannot be read. */
  Optional<Opened> esp(IpPacket packet, Stamp stamp);

  /**
   * The hop of a UDP or TCP packet in clear, or that of the ESP packet of which it is a copy.
   *
   * @param isDecrypted whether the file is of a kind that has messages only after decryption
   */
  Hop inClear(Hop hop, boolean isDecrypted);

  /** Comes some time after the packet that it is about. */
  void lost(Loss loss);

  /** An ICMP error about a packet. */
  void bounced(Loss loss);
}
