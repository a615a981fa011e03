package org.sallyport.core.sa;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.net.EncapsulationPort;

/** What the table needs of IPsec. */
public interface SaBackend {
  /** All SAs of the set, or none. */
  void install(SaSet set) throws Failure;

  void remove(SaSet set) throws Failure;

  /** Takes the set's SAs out, and keeps their sequence numbers for {@link #resume}. */
  void suspend(SaSet set) throws Failure;

  /** Puts a suspended set back. False if its numbers are lost. */
  boolean resume(SaSet set) throws Failure;

  /** Forgets a suspended set. Its ports may be another's by now. */
  void discard(SaSet set) throws Failure;

  /** We have stopped sending on this old set. Notes at once that no restart may resume it. */
  void leave(SaSet set);

  /** Where the first authentic packet of a tunnel came from, if one has arrived. */
  Optional<EncapsulationPort> natPort(SaSet set) throws Failure;

  /** What has reached the set's inbound SAs. */
  InboundTraffic inboundTraffic(SaSet set);

  /** See {@link #inboundTraffic}. */
  enum InboundTraffic {
    NOTHING,
    ONLY_BAD_ESP,
    GOOD_ESP
  }

  /** Its message is a sentence for the operator. */
  final class Failure extends Exception {
    private static final long serialVersionUID = 1L;

    public Failure(String message, @Nullable Throwable cause) {
      super(message, cause);
    }
  }
}
