package org.sallyport.sipapp.scscf;

import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.registrar.ContactRegistration;
import org.sallyport.core.registrar.Registrations;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.transaction.RequestContext;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;

/** Sends a request to the callee's contacts, along their Path (TS 24.229 5.4.3.3). */
record Terminating(InstantSource clock, Registrations registrations)
    implements Interceptor<ScscfRequest> {
  @Override
  public Step intercept(ScscfRequest request) throws Refusal {
    String uri = request.message().requestUri();
    Impu callee =
        request.dialled().stream()
            .filter(impu -> !registrations.holding(impu).isEmpty())
            .findFirst()
            .orElseThrow(() -> notRegistered(uri));
    List<ContactRegistration> users = registrations.holding(callee);
    if (users.stream()
        .flatMap(user -> user.binding(callee).stream())
        .anyMatch(binding -> binding.barred().contains(callee))) {
      throw new Refusal(
          CoreReason.UNKNOWN_CALLEE, callee + " is barred: it serves only to register.");
    }
    List<RequestContext.Target> targets = new ArrayList<>();
    for (ContactRegistration user : users) {
      user.serving(callee, clock.instant())
          .map(binding -> NameAddress.parse(binding.contact()).uri())
          .ifPresent(contact -> targets.add(new RequestContext.Target(contact, user.path())));
    }
    if (targets.isEmpty()) {
      throw notRegistered(uri);
    }
    request.recordRoute();
    request.removeHeaders("Route");
    request.setHeader("P-Called-Party-ID", "<" + callee + ">");
    request.context().fork(targets);
    return Step.DONE;
  }

  private static Refusal notRegistered(String uri) {
    return new Refusal(CoreReason.CALLEE_NOT_REGISTERED, uri + " is not registered.");
  }
}
