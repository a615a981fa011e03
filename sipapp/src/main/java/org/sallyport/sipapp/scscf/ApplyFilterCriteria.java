package org.sallyport.sipapp.scscf;

import java.time.InstantSource;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.sallyport.core.access.DialogKey;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.net.ServletAddress;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.registrar.ContactRegistration;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.cx.criteria.Criterion;
import org.sallyport.cx.criteria.FilterCriteria;
import org.sallyport.cx.criteria.Service;
import org.sallyport.cx.criteria.SessionCase;
import org.sallyport.cx.criteria.TriggerContext;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sip.message.Tokens;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.common.ServerFaults;
import org.sallyport.sipapp.common.TriggerContexts;
import org.sallyport.sipapp.scscf.registrar.Profiles;
import org.sallyport.sipapp.scscf.registrar.ServedUserProfile;
import org.sallyport.sipapp.smsc.SmsCentreServlet;

/**
 * Takes a request through the servers of its served user's criteria, one for each pass (TS 24.229
 * 5.4.3.2, 5.4.3.3).
 */
record ApplyFilterCriteria(
    SettingsSource config,
    InstantSource clock,
    Journal journal,
    CoreTopology topology,
    Profiles profiles,
    DefaultHandling defaultHandling,
    DialogKey key)
    implements Interceptor<ScscfRequest> {

  @Override
  public Step intercept(ScscfRequest request) throws Refusal {
    request.seeksCallee = request.originating || request.from != PeerTrust.CORE;
    if (request.from == PeerTrust.HOP || request.is("ACK")) {
      return Step.NEXT;
    }
    Optional<IfcCursor> interrupted = DefaultHandling.afterFailure(request.context());
    if (interrupted.isPresent()) {
      return resume(request, interrupted.get());
    }
    if (request.from == PeerTrust.SERVER) {
      return fromServer(request);
    }
    return request.originating ? fromUser(request) : toUser(request);
  }

  private Step fromUser(ScscfRequest request) throws Refusal {
    ContactRegistration user = request.sender.orElseThrow();
    if (user.bindings().stream().allMatch(binding -> binding.criteria().isEmpty())) {
      return Step.NEXT;
    }
    Impu caller = request.message().identities("P-Asserted-Identity").get(0);
    return next(
        request,
        ServedUserProfile.in(user.binding(caller).orElseThrow(), caller),
        IfcCursor.start(caller, SessionCase.ORIGINATING));
  }

  private Step toUser(ScscfRequest request) throws Refusal {
    List<Impu> callees = request.dialled();
    Optional<ServedUserProfile> registered = profiles.registered(callees);
    if (registered.isPresent()) {
      return toUser(request, registered.get());
    }
    if (config.get(SettingKeys.APPLICATION_SERVERS).isEmpty()
        && topology.peers().servlets().stream().allMatch(SmsCentreServlet.NAME::equals)) {
      return Step.NEXT;
    }
    return Step.after(
        profiles.find(callees).exceptionally(hssIsAway -> Optional.empty()),
        callee -> callee.isPresent() ? toUser(request, callee.get()) : Step.NEXT);
  }

  private Step toUser(ScscfRequest request, ServedUserProfile callee) throws Refusal {
    SessionCase sessionCase =
        callee.isRegistered() ? SessionCase.TERMINATING : SessionCase.TERMINATING_UNREGISTERED;
    return next(request, callee, IfcCursor.start(callee.impu(), sessionCase));
  }

  /** It sends a request back, or one for a user (5.4.3.1), or one of its own. */
  private Step fromServer(ScscfRequest request) throws Refusal {
    SipUri entry = request.ownUris().findFirst().orElse(null);
    if (entry != null && DialogIdentifier.isIn(entry)) {
      DialogIdentifier identifier = DialogIdentifier.verify(entry.user(), key, clock.instant());
      defaultHandling.returned(identifier);
      return resume(request, identifier.cursor());
    }
    if (entry == null
        || !(entry.parameters().containsKey(CoreTopology.ORIGINATING)
            || entry.user().equals(CoreTopology.ORIGINATING))) {
      // For the SMS centre, which sends many, the I-CSCF would only name this node again.
      Optional<ServedUserProfile> callee =
          request.is("MESSAGE")
                  && ServletAddress.is(request.context().arrival().remote().getAddress())
              ? profiles.registered(request.dialled())
              : Optional.empty();
      return callee.isPresent() ? toUser(request, callee.get()) : Step.NEXT;
    }
    List<Impu> named =
        Stream.of("P-Served-User", "P-Asserted-Identity")
            .flatMap(header -> request.message().identities(header).stream())
            .limit(1)
            .toList();
    return Step.after(
        profiles.find(named),
        found -> {
          ServedUserProfile user = found.orElseThrow(ApplyFilterCriteria::noUser);
          SessionCase sessionCase =
              user.isRegistered() ? SessionCase.ORIGINATING : SessionCase.ORIGINATING_UNREGISTERED;
          return next(request, user, IfcCursor.start(user.impu(), sessionCase));
        });
  }

  private Step resume(ScscfRequest request, IfcCursor cursor) {
    return Step.after(
        profiles.find(List.of(cursor.served())),
        found -> {
          ServedUserProfile user = found.orElseThrow(ApplyFilterCriteria::noUser);
          // 5.4.3.3: a request that is now for somebody else skips the terminating criteria that
          // are left.
          boolean isRetargeted =
              cursor.sessionCase().isTerminating()
                  && Collections.disjoint(request.dialled(), user.aliases());
          return next(
              request,
              user,
              isRetargeted ? IfcCursor.start(user.impu(), SessionCase.ORIGINATING_CDIV) : cursor);
        });
  }

  private Step next(ScscfRequest request, ServedUserProfile user, IfcCursor cursor) throws Refusal {
    request.seeksCallee = !cursor.sessionCase().isTerminating();
    request.servedUser = user.aliases();
    request.isDiverted = cursor.sessionCase() == SessionCase.ORIGINATING_CDIV;
    if (user.criteria().isEmpty()) {
      return Step.NEXT;
    }
    List<Criterion> criteria = FilterCriteria.of(user.criteria()).inOrder();
    TriggerContext trigger =
        TriggerContexts.of(request.withOwnRoute(), cursor.sessionCase(), user.isRegistered());
    for (int i = 0; i < criteria.size(); i++) {
      long place = IfcCursor.place(criteria, i);
      Service service = criteria.get(i).service();
      if (place >= cursor.next() && criteria.get(i).matches(trigger) && maySendTo(service)) {
        return send(request, service, user, cursor.past(place));
      }
    }
    return Step.NEXT;
  }

  private boolean maySendTo(Service service) throws Refusal {
    Optional<Refusal> fault = ServerFaults.unnamed(service, config.get(), topology.peers());
    if (fault.isPresent() && service.isRequired()) {
      throw fault.get();
    }
    fault.ifPresent(skipped -> journal.refused(service.host(), skipped));
    return fault.isEmpty();
  }

  private Step send(
      ScscfRequest request, Service service, ServedUserProfile user, IfcCursor cursor) {
    DialogIdentifier identifier =
        new DialogIdentifier(
            cursor, Tokens.next(), clock.instant().plus(DialogIdentifier.LIFETIME));
    request.setHeader(
        "Route",
        List.of(
            SipUri.looseRoute(service.server()),
            SipUri.route(identifier.signed(key), topology.scscf(), transportOf(service))));
    request.setHeader("P-Served-User", servedUser(user, cursor.sessionCase()));
    request.isBesideServer = true;
    request.recordRoute();
    return defaultHandling.forward(request, identifier, service);
  }

  /** A server that is reached by TCP is asked to come back by it. */
  private static String transportOf(Service service) {
    return service.server().toLowerCase(Locale.ROOT).contains(";transport=tcp")
        ? ";transport=tcp"
        : "";
  }

  /** RFC 5502, RFC 8498. */
  private static String servedUser(ServedUserProfile user, SessionCase sessionCase) {
    String side =
        switch (sessionCase) {
          case ORIGINATING, ORIGINATING_UNREGISTERED -> "sescase=orig";
          case TERMINATING, TERMINATING_UNREGISTERED -> "sescase=term";
          case ORIGINATING_CDIV -> "orig-cdiv";
        };
    return "<" + user.impu() + ">;" + side + ";regstate=" + (user.isRegistered() ? "reg" : "unreg");
  }

  private static Refusal noUser() {
    return new Refusal(
        CoreReason.CALLER_NOT_REGISTERED,
        "The server's request is for no user of ours, or for a barred identity.");
  }
}
