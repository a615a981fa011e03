package org.sallyport.sipapp.scscf;

import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.sallyport.core.identity.ContactKey;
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
    List<ContactRegistration> serving =
        users.stream().filter(user -> user.serving(callee, clock.instant()).isPresent()).toList();
    if (serving.isEmpty()) {
      throw notRegistered(uri);
    }
    CallerPreferences preferences = CallerPreferences.of(request.message());
    List<ContactRegistration> wanted =
        serving.stream().filter(user -> preferences.allow(contactOf(user, callee))).toList();
    if (wanted.isEmpty()) {
      throw new Refusal(
          CoreReason.NO_MATCHING_CONTACT,
          "No contact of "
              + uri
              + " has the features that Accept-Contact and Reject-Contact ask for.");
    }
    return deliver(request, callee, wanted);
  }

  /**
   * Each device gets it at once, by one flow at a time: the one that has most time left (RFC 5626
   * 7).
   */
  static Step deliver(ScscfRequest request, Impu callee, List<ContactRegistration> contacts) {
    Map<Object, RequestContext.Target> byDevice = new LinkedHashMap<>();
    List<ContactRegistration> worstFirst = new ArrayList<>(contacts);
    worstFirst.sort(Comparator.comparing(user -> user.binding(callee).orElseThrow().expires()));
    for (ContactRegistration user : worstFirst) {
      ContactKey key = user.contactKey();
      byDevice.compute(
          key.instanceId().<Object>map(id -> List.of(key.impi(), id)).orElse(key),
          (device, worse) ->
              new RequestContext.Target(
                  contactOf(user, callee).uri(), user.path(), Optional.ofNullable(worse)));
    }
    request.recordRoute();
    request.removeHeaders("Route");
    request.setHeader("P-Called-Party-ID", "<" + callee + ">");
    request.context().fork(List.copyOf(byDevice.values()));
    return Step.DONE;
  }

  private static NameAddress contactOf(ContactRegistration user, Impu callee) {
    return NameAddress.parse(user.binding(callee).orElseThrow().contact());
  }

  private static Refusal notRegistered(String uri) {
    return new Refusal(CoreReason.CALLEE_NOT_REGISTERED, uri + " is not registered.");
  }
}
