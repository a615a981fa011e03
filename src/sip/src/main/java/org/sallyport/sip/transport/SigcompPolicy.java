package org.sallyport.sip.transport;

import java.util.Map;
import java.util.Optional;
import java.util.function.IntConsumer;
import org.sallyport.core.net.Flow;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sigcomp.Compartment;
import org.sallyport.sigcomp.Endpoint;
import org.sallyport.sigcomp.SigcompId;

/**
 * Says with whom a node speaks SigComp, and what each may cost. It is asked on the sockets' thread,
 * so it must be quick.
 */
public interface SigcompPolicy {
  Endpoint endpoint();

  SigcompId id();

  /** Whether SigComp may be used on the flow at all. */
  boolean covers(Flow flow);

  /** Empty for a peer that may keep no state with us. */
  Optional<Compartment> compartment(Flow flow);

  /** The same for a message that arrives, which may rely on one that has only just closed. */
  default Optional<Compartment> compartmentOfSender(Flow arrival) {
    return compartment(arrival);
  }

  /** Whether nothing vouches for the peer's address. */
  boolean isUnauthenticated(Flow flow);

  /**
   * Lets one message's bytecode run, or refuses.
   *
   * @return what is to be told how many cycles that took
   */
  IntConsumer admit(Flow arrival) throws Refusal;

  /** Whether the parameters of a Via or a URI ask for compression (RFC 3486 2). */
  static boolean isAskedBy(Map<String, String> parameters) {
    return "sigcomp".equalsIgnoreCase(parameters.get("comp"));
  }
}
