package org.sallyport.sip.transport;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.sallyport.core.net.Flow;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sigcomp.RecordMarking;
import org.sallyport.sigcomp.udvm.DecompressionFailure;

/** What a TCP connection has in place of {@link StreamFramer}, if it began with SigComp. */
final class SigcompStream {
  private final SigcompLayer sigcomp;
  private final Flow flow;
  private final RecordMarking records = new RecordMarking();

  SigcompStream(SigcompLayer sigcomp, Flow flow) {
    this.sigcomp = sigcomp;
    this.flow = flow;
  }

  byte[] wrap(byte[] message) {
    return sigcomp.record(flow, message);
  }

  /**
   * @param back takes what must be written in return
   * @return whether a message has ended
   */
  boolean feed(ByteBuffer octets, Consumer<byte[]> back) throws Refusal {
    List<byte[]> messages = new ArrayList<>(1);
    try {
      records.feed(octets, messages::add);
    } catch (DecompressionFailure failure) {
      throw SigcompLayer.refusal(failure);
    }
    for (byte[] message : messages) {
      sigcomp.receive(message, flow).ifPresent(back);
    }
    return !messages.isEmpty();
  }

  int heldOctets() {
    return records.heldOctets();
  }
}
