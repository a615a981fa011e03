package org.sallyport.sipapp.pcscf.register;

import java.util.function.Consumer;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.sa.SaSetEntry;
import org.sallyport.core.sa.SaSetState;
import org.sallyport.core.sa.SaTable;
import org.sallyport.core.secagree.Mode;
import org.sallyport.sipapp.pcscf.access.UeProbe;

/**
 * Ends the registrations of other users at the address where a phone has just authenticated, since
 * the gateway has given that address away. They are probed first, because a lab may run several
 * phones on one host.
 */
public record PreviousHolders(SaTable table, UeProbe probe, Consumer<UeContext> end) {
  /** An address with more sets is a host of many phones, and not one that has changed hands. */
  private static final int MAX_SETS = 8;

  @SuppressWarnings(
      "FutureReturnValueIgnored") // Past the limit on probes, they are left to expire.
  void check(SaSetEntry authenticated) {
    if (authenticated.set().mode() == Mode.UDP_TUNNEL) {
      return;
    }
    for (SaSetEntry other : table.at(authenticated.set().ueAddress(), MAX_SETS)) {
      if (other.state() == SaSetState.CURRENT && !other.impi().equals(authenticated.impi())) {
        probe
            .answers(other)
            .thenAccept(
                answered ->
                    other
                        .ueContext()
                        .filter(any -> !answered && other.state() == SaSetState.CURRENT)
                        .ifPresent(end));
      }
    }
  }
}
