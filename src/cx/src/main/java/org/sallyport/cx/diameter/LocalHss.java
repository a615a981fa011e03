package org.sallyport.cx.diameter;

import java.util.Optional;

/** The built-in HSS, as the CSCFs of its process see it. */
public interface LocalHss {
  /** Empty on a node without the role. */
  Optional<CxServer> cx();
}
