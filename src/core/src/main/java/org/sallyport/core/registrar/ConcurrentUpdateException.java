package org.sallyport.core.registrar;

/** Another S-CSCF changed the user first. Nothing was stored, and its change is now in force. */
public final class ConcurrentUpdateException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  ConcurrentUpdateException() {
    super(null, null, false, false);
  }
}
