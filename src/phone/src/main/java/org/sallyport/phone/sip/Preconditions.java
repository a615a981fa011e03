package org.sallyport.phone.sip;

import java.util.ArrayList;
import java.util.List;

/** The segmented QoS precondition of a call (RFC 3312 5; TS 24.229 6.1.2), for all its streams. */
public final class Preconditions {
  private boolean inUse;
  private boolean peerUses;
  private boolean local;
  private boolean remote;

  Preconditions() {}

  public static boolean areIn(SipMessage message) {
    return Sdp.isIn(message) && message.body().contains("a=des:qos");
  }

  public void use() {
    inUse = true;
  }

  public boolean isInUse() {
    return inUse;
  }

  /** Takes note of the peer's offer or answer. One without them ends their use. */
  public void read(String sdp) {
    peerUses = sdp.contains("a=des:qos");
    inUse &= peerUses;
    remote = sdp.contains("a=curr:qos local sendrecv");
  }

  /** This phone has its bearer. */
  public void reserved() {
    local = true;
  }

  public boolean areMet() {
    return !inUse || (local && remote);
  }

  List<String> lines(boolean inAnswer) {
    if (!inUse) {
      return List.of();
    }
    List<String> lines = new ArrayList<>();
    lines.add("a=curr:qos local " + (local ? "sendrecv" : "none"));
    lines.add("a=curr:qos remote " + (remote ? "sendrecv" : "none"));
    lines.add("a=des:qos mandatory local sendrecv");
    lines.add("a=des:qos " + (peerUses ? "mandatory" : "optional") + " remote sendrecv");
    if (inAnswer && !remote) {
      lines.add("a=conf:qos remote sendrecv");
    }
    return lines;
  }
}
