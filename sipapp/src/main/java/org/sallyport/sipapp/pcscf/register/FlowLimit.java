package org.sallyport.sipapp.pcscf.register;

import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.Register;

/**
 * Bounds the flows that one private identity has at this P-CSCF, whichever core it stands before.
 */
public final class FlowLimit implements Interceptor<RegisterRequest> {
  private final SettingsSource config;
  private final Map<Impi, Set<ContactKey>> flows = new ConcurrentHashMap<>();

  public FlowLimit(SettingsSource config) {
    this.config = config;
  }

  @Override
  public Step intercept(RegisterRequest request) throws Refusal {
    ContactKey key = request.contactKey();
    Set<ContactKey> held = flows.getOrDefault(key.impi(), Set.of());
    if (key.isFlow() && !held.contains(key) && !request.register().deregisters()) {
      Register.requireRoomForFlow(held.size(), config.get());
    }
    return Step.NEXT;
  }

  public void registered(ContactKey key) {
    if (key.isFlow()) {
      flows.merge(
          key.impi(),
          Set.of(key),
          (held, added) ->
              Stream.concat(held.stream(), added.stream()).collect(Collectors.toUnmodifiableSet()));
    }
  }

  public void gone(ContactKey key) {
    flows.computeIfPresent(
        key.impi(),
        (impi, held) -> {
          Set<ContactKey> rest = new HashSet<>(held);
          rest.remove(key);
          return rest.isEmpty() ? null : Set.copyOf(rest);
        });
  }
}
