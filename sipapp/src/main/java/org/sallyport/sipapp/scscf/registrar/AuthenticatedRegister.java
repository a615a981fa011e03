package org.sallyport.sipapp.scscf.registrar;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.sallyport.core.registrar.AuthenticationResult;
import org.sallyport.sipapp.common.Register;

/**
 * A REGISTER whose sender has shown who it is.
 *
 * @param isRefresh true if the proof is that of an earlier REGISTER
 */
public record AuthenticatedRegister(
    Register register,
    AuthenticationResult authentication,
    boolean isRefresh,
    List<String> path,
    String callId,
    long sequence,
    Duration granted,
    Instant arrived) {
  /** A query, or the retransmission of a REGISTER that has been acted on. */
  boolean changesNothing() {
    return granted.isZero() && !register.deregisters();
  }
}
