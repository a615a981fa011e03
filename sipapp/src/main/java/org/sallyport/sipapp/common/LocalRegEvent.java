package org.sallyport.sipapp.common;

import java.util.List;
import org.sallyport.core.access.FlowToken;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.registrar.ContactRegistration;

/**
 * The reg event of an S-CSCF for the P-CSCF in its own process, which need not subscribe to learn
 * what the network de-registers (TS 24.229 5.2.3).
 */
public final class LocalRegEvent {
  private volatile Listener listener = (flowToken, active, terminated) -> {};

  /** Is told what a NOTIFY would say. */
  @FunctionalInterface
  public interface Listener {
    void changed(FlowToken flowToken, List<Impu> active, List<Impu> terminated);
  }

  public void listen(Listener pcscf) {
    listener = pcscf;
  }

  public void tell(FlowToken flowToken, ContactRegistration before, ContactRegistration after) {
    List<Impu> active = identities(after);
    listener.changed(
        flowToken,
        active,
        identities(before).stream().filter(impu -> !active.contains(impu)).toList());
  }

  private static List<Impu> identities(ContactRegistration user) {
    return user.bindings().stream().flatMap(binding -> binding.identities().stream()).toList();
  }
}
