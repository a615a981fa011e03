package org.sallyport.core.call;

import java.util.List;

/**
 * What the P-CSCF needs to send a BYE each way (TS 24.229 5.2.8.1.2).
 *
 * @param ue the phone's end
 * @param far the other party's end
 * @param route from here to the other party, nearest first
 */
public record Dialog(String callId, End ue, End far, List<String> route) {
  /** A call's two legs, and the calls of one phone, have most of their text in common. */
  public Dialog {
    callId = callId.intern();
    route = List.copyOf(route.stream().map(String::intern).toList());
  }

  /**
   * @param address its From or To, with the tag
   * @param target its Contact's URI
   * @param cseq of the last request that it sent, or 0
   */
  public record End(String address, String target, long cseq) {
    public End {
      address = address.intern();
      target = target.intern();
    }
  }
}
