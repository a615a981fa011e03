package org.sallyport.state.call;

import jakarta.persistence.Column;
import jakarta.persistence.Embeddable;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.access.FlowToken;
import org.sallyport.core.call.CallSide;
import org.sallyport.core.call.Dialog;
import org.sallyport.core.call.StoredLeg;
import org.sallyport.core.policy.PolicySessionKey;

/** One phone's dialog in a call that is in progress. */
@Embeddable
public class LegColumns {
  @Enumerated(EnumType.STRING)
  private CallSide side;

  private String flow;

  @Column(name = "call_id")
  private String callId;

  @Column(name = "ue_address")
  private String ueAddress;

  @Column(name = "ue_target")
  private String ueTarget;

  @Column(name = "ue_cseq")
  private long ueCseq;

  @Column(name = "far_address")
  private String farAddress;

  @Column(name = "far_target")
  private String farTarget;

  @Column(name = "far_cseq")
  private long farCseq;

  /** An entry on each line. */
  private String route;

  @Column(name = "session_key")
  private String sessionKey;

  @Column(name = "refresh_by_ms")
  private @Nullable Long refreshByMs;

  protected LegColumns() {}

  LegColumns(StoredLeg leg) {
    Dialog dialog = leg.dialog();
    side = leg.side();
    flow = leg.flowToken().text();
    callId = dialog.callId();
    ueAddress = dialog.ue().address();
    ueTarget = dialog.ue().target();
    ueCseq = dialog.ue().cseq();
    farAddress = dialog.far().address();
    farTarget = dialog.far().target();
    farCseq = dialog.far().cseq();
    route = String.join("\n", dialog.route());
    sessionKey = leg.bearer().text();
    refreshByMs = leg.refreshBy().map(Instant::toEpochMilli).orElse(null);
  }

  StoredLeg read() {
    return new StoredLeg(
        side,
        new FlowToken(flow),
        new Dialog(
            callId,
            new Dialog.End(ueAddress, ueTarget, ueCseq),
            new Dialog.End(farAddress, farTarget, farCseq),
            route.lines().toList()),
        new PolicySessionKey(sessionKey),
        Optional.ofNullable(refreshByMs).map(Instant::ofEpochMilli));
  }
}
