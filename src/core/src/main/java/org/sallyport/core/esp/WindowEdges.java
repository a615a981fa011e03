package org.sallyport.core.esp;

import org.sallyport.core.secagree.SaEnd;
import org.sallyport.core.secagree.Spi;

/**
 * The highest sequence numbers that one side has accepted on a set: the right edges of its replay
 * windows (RFC 4303 3.4.3). In the Release 5 form, both are those of the one SA.
 */
public record WindowEdges(long atServerPort, long atClientPort) {
  public static final WindowEdges NONE = new WindowEdges(0, 0);

  /** That of one of this end's two SPIs. */
  public long of(Spi spi, SaEnd end) {
    return spi.equals(end.spiS()) ? atServerPort : atClientPort;
  }
}
