package org.sallyport.sipapp.pcscf.register;

import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import org.sallyport.core.access.NonIpsecBinding;
import org.sallyport.core.access.NonIpsecBindings;
import org.sallyport.core.access.RegisteredIdentitySet;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.net.Flow;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.sa.SaSetEntry;
import org.sallyport.core.sa.SaTable;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sipapp.chain.ChainResponse;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.NamedPeers;
import org.sallyport.sipapp.common.Register;
import org.sallyport.sipapp.common.ReplacedContact;
import org.sallyport.sipapp.common.TlsPort;
import org.sallyport.sipapp.pcscf.access.SigcompCompartments;
import org.sallyport.sipapp.pcscf.call.CallHandling;
import org.sallyport.sipapp.pcscf.route.RegEventSubscriber;

/**
 * On a 200, ties the identities to the way in, or unties them (TS 33.203 7.4.2a; TS 24.229
 * 5.2.2.1). The 200 is held back until that is stored, so no interceptor may follow.
 */
record CommitRegistration(
    SettingsSource config,
    InstantSource clock,
    SaTable table,
    NonIpsecBindings bindings,
    TlsPort tls,
    RegEventSubscriber regEvent,
    Optional<SigcompCompartments> sigcomp,
    PreviousHolders previousHolders,
    CallHandling calls,
    FlowLimit flows,
    NamedPeers peers)
    implements Interceptor<ChainResponse<RegisterRequest>> {
  @Override
  public Step intercept(ChainResponse<RegisterRequest> response) throws Refusal {
    RegisterRequest request = response.request();
    if (response.status() / 100 != 2 || request.register().contacts().isEmpty()) {
      return Step.NEXT;
    }
    if (!request.protection.vouches() && request.mechanism != AccessMechanism.GIBA) {
      throw new Refusal(
          AccessReason.UNEXPECTED_ANSWER, "The S-CSCF accepted a REGISTER that proved nothing.");
    }
    Duration granted = granted(request.register(), response.message());
    RegisteredIdentitySet identitySet =
        new RegisteredIdentitySet(
            request.register().impu(),
            response.message().identities("P-Associated-URI"),
            response.message().entries("Service-Route"),
            clock.instant().plus(granted));
    Optional<SaSetEntry> initial =
        request.ownSet().filter(set -> !set.isAuthenticated() && set.sm1().isEmpty());
    if (ReplacedContact.isAnnouncedBy(response.message())) {
      response.removeHeaders("Reason");
      request.ownSet().ifPresent(SaSetEntry::expectNotifyToPredecessor);
    }
    response.hold();
    return Step.after(
        table
            .writer()
            .submit(
                request.impi(),
                granted.isZero()
                    ? () -> end(request, identitySet)
                    : () -> establish(request, identitySet)),
        stored -> {
          sigcomp.ifPresent(
              it ->
                  it.registered(
                      request.contactKey(), request.message(), request.context().arrival()));
          if (!granted.isZero()) {
            flows.registered(request.contactKey());
            peers.learnScscf(identitySet);
            calls.registered(request.phone.orElseThrow(), request.source(), initial.isPresent());
          }
          response.release();
          if (!granted.isZero()) {
            regEvent.watch(request.phone.orElseThrow(), identitySet);
            initial.ifPresent(previousHolders::check);
          }
          return Step.DONE;
        });
  }

  /** A contact has one mechanism, so what it held by another mechanism ends. */
  private CompletableFuture<Void> establish(
      RegisterRequest request, RegisteredIdentitySet identitySet) throws Refusal {
    Flow arrival = request.context().arrival();
    if (request.ownSet().isPresent()) {
      return table
          .registered(request.ownSet().get(), identitySet, arrival.transport())
          .thenRun(() -> bindings.end(request.contactKey()));
    }
    table.deregistered(request.contactKey());
    return bindings
        .registered(
            new NonIpsecBinding(request.phone.orElseThrow(), request.mechanism, arrival),
            identitySet)
        .thenRun(
            () ->
                tls.hold(
                    arrival,
                    Duration.between(clock.instant(), identitySet.expires())
                        .plus(config.get(SettingKeys.SA_GRACE))));
  }

  private CompletableFuture<Void> end(RegisterRequest request, RegisteredIdentitySet identitySet) {
    UnaryOperator<UeContext> without = phone -> phone.without(identitySet, clock.instant());
    bindings.revise(request.contactKey(), without);
    if (request.ownSet().isPresent()) {
      return table.deregistered(request.ownSet().get(), identitySet);
    }
    table.revise(request.contactKey(), without);
    return CompletableFuture.completedFuture(null);
  }

  /**
   * By the phone's contact in the 200, or else by Expires (RFC 3261 10.2.4). Zero if it lists only
   * others.
   */
  static Duration granted(Register register, SipMessage ok) {
    Optional<SipUri> own = register.contact().flatMap(NameAddress::sipUri);
    List<NameAddress> all = ok.addresses("Contact");
    Optional<NameAddress> listed =
        all.stream()
            .filter(
                one -> own.isPresent() && one.sipUri().filter(own.get()::isSameAddress).isPresent())
            .findFirst();
    return listed
        .flatMap(one -> one.parameter("expires"))
        .or(
            () ->
                ok.first("Expires")
                    .filter(any -> listed.isPresent() || (own.isPresent() && all.isEmpty())))
        .flatMap(Register::seconds)
        .orElse(Duration.ZERO);
  }
}
