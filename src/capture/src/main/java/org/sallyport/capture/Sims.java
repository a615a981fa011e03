package org.sallyport.capture;

import java.util.Optional;
import org.sallyport.core.aka.AkaAlgorithm;

/** The SIMs whose keys the user has given. */
@FunctionalInterface
public interface Sims {
  Sims NONE = name -> Optional.empty();

  /**
   * @param name an IMSI or an IMPI
   */
  Optional<AkaAlgorithm> of(String name);
}
