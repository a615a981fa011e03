package org.sallyport.cx;

import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;

/**
 * User-Authorization-Request: may this user register, and at which S-CSCF?
 *
 * @param visitedNetwork best a bare domain, since some HSSs build identities from it
 */
public record Uar(Impi impi, Impu impu, String visitedNetwork, Type type, boolean isEmergency) {
  public Uar(Impi impi, Impu impu, String visitedNetwork, Type type) {
    this(impi, impu, visitedNetwork, type, false);
  }

  /** User-Authorization-Type, in the order of its values. */
  public enum Type {
    REGISTRATION,
    DE_REGISTRATION,
    REGISTRATION_AND_CAPABILITIES
  }
}
