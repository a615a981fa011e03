package org.sallyport.core.policy;

import java.util.List;
import java.util.OptionalLong;
import org.sallyport.core.text.Words;

/**
 * One m-line, as offer and answer have agreed it (TS 29.213 6.2). Rates are in bit/s.
 *
 * @param number the m-line's position, from 1
 * @param flows none if the status is {@link Status#REMOVED}
 */
public record MediaComponent(
    int number,
    Type type,
    Status status,
    long uplink,
    long downlink,
    OptionalLong rr,
    OptionalLong rs,
    List<MediaFlow> flows) {
  /** Watches the signalling path (TS 29.214 4.4.5). The clients give it flow 0, with no filter. */
  public static final MediaComponent SIGNALLING =
      new MediaComponent(
          0,
          Type.CONTROL,
          Status.ENABLED,
          0,
          0,
          OptionalLong.empty(),
          OptionalLong.empty(),
          List.of());

  /** A stream that is removed loses its flows. */
  public MediaComponent with(Status other) {
    return new MediaComponent(
        number, type, other, uplink, downlink, rr, rs, other == Status.REMOVED ? List.of() : flows);
  }

  /** Open5GS fails a whole request that has any other. */
  public enum Type {
    AUDIO,
    VIDEO,
    CONTROL;

    /** For a ladder. */
    public String word() {
      return this == CONTROL ? "signalling" : Words.of(this);
    }
  }

  /** Flow-Status (TS 29.214 5.3.11), in the order of its values. */
  public enum Status {
    ENABLED_UPLINK,
    ENABLED_DOWNLINK,
    ENABLED,
    DISABLED,
    REMOVED
  }
}
