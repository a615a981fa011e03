package org.sallyport.ipsec.userspace;

import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.esp.Sa;
import org.sallyport.core.esp.SaId;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.esp.SequenceRange;
import org.sallyport.core.esp.Side;
import org.sallyport.ipsec.esp.EspKeys;
import org.sallyport.ipsec.esp.SaState;
import org.sallyport.ipsec.nat.TunnelEnds;
import org.sallyport.ipsec.table.InstalledSas;
import org.sallyport.ipsec.table.TrafficSelector;

/**
 * One installed SA.
 *
 * @param slot where the state of its set is stored
 * @param nonceBase what the sequence number is added to for a GCM or GMAC IV. Up to four SAs share
 *     key and salt (TS 33.203 Annex I), so it is drawn at random whenever an SA is taken into use.
 */
record InstalledSa(
    SaSet set,
    SaId id,
    boolean isInbound,
    List<TrafficSelector> flows,
    EspKeys keys,
    int slot,
    SaState state,
    long nonceBase,
    @Nullable TunnelEnds tunnel)
    implements InstalledSas.Row {
  private static final SecureRandom RANDOM = new SecureRandom();

  /**
   * @param states by position in the list
   */
  static List<InstalledSa> of(
      SaSet set, List<Sa> sas, Side side, int slot, IntFunction<SaState> states) {
    List<InstalledSa> rows = new ArrayList<>();
    EspKeys shared = EspKeys.of(sas.get(0));
    TunnelEnds tunnel = TunnelEnds.of(set, side);
    for (Sa sa : sas) {
      EspKeys keys = EspKeys.of(sa);
      rows.add(
          new InstalledSa(
              set,
              sa.id(),
              sa.receiver() == side,
              TrafficSelector.of(sa),
              keys.equals(shared) ? shared : keys,
              slot,
              states.apply(rows.size()),
              RANDOM.nextLong(),
              tunnel));
    }
    return rows;
  }

  void makeSendOnly() {
    if (isInbound) {
      state.acceptNoMore();
    } else {
      state.confineTo(SequenceRange.WHOLE.farewell());
    }
  }

  void confineTo(SequenceRange outbound) {
    if (!isInbound) {
      state.confineTo(outbound);
    }
  }
}
