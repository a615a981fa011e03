package org.sallyport.sipapp.pcscf.route;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.sallyport.core.access.FlowToken;
import org.sallyport.core.access.RegisteredIdentitySet;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.message.HeaderField;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sip.message.Tokens;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.common.FlowFailure;
import org.sallyport.sipapp.common.Register;
import org.sallyport.sipapp.pcscf.access.UeChannel;
import org.sallyport.sipapp.pcscf.access.UeLocator;

/**
 * Subscribes to each phone's reg event, and so learns what the network de-registers (TS 24.229
 * 5.2.3, 5.2.5.2). A subscription's Call-ID is signed, so its NOTIFYs are known after a restart.
 */
public final class RegEventSubscriber implements Interceptor<TerminatingRequest> {
  private static final Duration MARGIN = Duration.ofMinutes(10);

  private final InstantSource clock;
  private final CoreTopology topology;
  private final UeLocator phones;
  private final Function<SipMessage, CompletableFuture<SipMessage>> sender;
  private final Map<ContactKey, Watch> watches = new ConcurrentHashMap<>();

  private record Watch(FlowToken flowToken, Instant until) {}

  public RegEventSubscriber(
      InstantSource clock,
      CoreTopology topology,
      UeLocator phones,
      Function<SipMessage, CompletableFuture<SipMessage>> sender) {
    this.clock = clock;
    this.topology = topology;
    this.phones = phones;
    this.sender = sender;
  }

  /** Subscribes, unless a subscription will outlast this registration. */
  @SuppressWarnings("FutureReturnValueIgnored") // After a failure, the next 200 tries again.
  public void watch(UeContext phone, RegisteredIdentitySet identitySet) {
    subscribeFor(phone, identitySet);
  }

  /** The same. The result completes once the S-CSCF has answered. */
  public CompletableFuture<?> subscribeFor(UeContext phone, RegisteredIdentitySet identitySet) {
    Watch known = watches.get(phone.contactKey());
    boolean covered =
        known != null
            && known.flowToken().equals(phone.flowToken())
            && known.until().isAfter(identitySet.expires());
    if (covered || !needsSubscription(identitySet)) {
      return CompletableFuture.completedFuture(phone);
    }
    Instant now = clock.instant();
    Duration asked = Duration.between(now, identitySet.expires()).multipliedBy(2).plus(MARGIN);
    Watch pending = new Watch(phone.flowToken(), now.plus(asked));
    watches.put(phone.contactKey(), pending);
    return sender
        .apply(subscribe(phone, identitySet, asked, List.of()))
        .thenAccept(
            response -> {
              Duration granted =
                  response
                      .first("Expires")
                      .filter(any -> response.status() < 300)
                      .flatMap(Register::seconds)
                      .orElse(Duration.ZERO);
              watches.replace(
                  phone.contactKey(), pending, new Watch(phone.flowToken(), now.plus(granted)));
            });
  }

  /** Fetches the reg event, and gives as its reason that the flow has failed. */
  public CompletableFuture<?> reportLost(UeContext phone) {
    return report(phone, FlowFailure.REASON)
        .thenAccept(
            status -> {
              if (status == 408 || status / 100 == 5) {
                throw new IllegalStateException("the S-CSCF answered " + status);
              }
            });
  }

  /** Fetches the reg event for a reason. The status is 200 if there is nothing to fetch. */
  public CompletableFuture<Integer> report(UeContext phone, String reason) {
    return phone.live(clock.instant()).stream()
        .filter(RegEventSubscriber::canBeWatched)
        .findFirst()
        .map(
            identitySet ->
                subscribe(
                    phone, identitySet, Duration.ZERO, List.of(new HeaderField("Reason", reason))))
        .map(fetch -> sender.apply(fetch).thenApply(SipMessage::status))
        .orElse(CompletableFuture.completedFuture(200));
  }

  public void changed(FlowToken flowToken, List<Impu> active, List<Impu> terminated) {
    phones.revise(flowToken, known -> known.revised(active, terminated));
  }

  /** An S-CSCF in our own process tells us by LocalRegEvent. */
  public boolean needsSubscription(RegisteredIdentitySet identitySet) {
    return canBeWatched(identitySet)
        && !(topology.isAllInOne() && scscfOf(identitySet).isAt(topology.scscf()));
  }

  private static SipUri scscfOf(RegisteredIdentitySet identitySet) {
    return NameAddress.parse(identitySet.serviceRoute().get(0)).sipUri().orElseThrow();
  }

  public void forget(ContactKey contactKey) {
    watches.remove(contactKey);
  }

  /** Takes the NOTIFYs that are for us, and not for a phone. */
  @Override
  public Step intercept(TerminatingRequest request) throws Refusal {
    SipMessage notify = request.message();
    if (!request.is("NOTIFY") || !notify.entries("Route").isEmpty()) {
      return Step.NEXT;
    }
    FlowToken flowToken = new FlowToken(notify.sipUri().map(SipUri::user).orElse(""));
    Optional<UeChannel> channel = phones.towards(flowToken, Optional.empty(), true);
    Optional<UeContext> phone =
        channel.flatMap(UeChannel::ueContext).filter(known -> isOurs(notify, known));
    if (phone.isPresent() && notify.bodyLength() > 0) {
      RegState state =
          RegState.parse(
              notify.body(),
              channel.flatMap(UeChannel::flow).map(flow -> flow.remote().getAddress()));
      changed(flowToken, state.active(), state.terminated());
    }
    return request.createResponse(phone.isPresent() ? 200 : 481).send();
  }

  private static boolean canBeWatched(RegisteredIdentitySet identitySet) {
    return !identitySet.associated().isEmpty() && !identitySet.serviceRoute().isEmpty();
  }

  private SipMessage subscribe(
      UeContext phone, RegisteredIdentitySet identitySet, Duration expiry, List<HeaderField> more) {
    String self = "<sip:" + phone.flowToken() + "@" + Addresses.hostPort(topology.pcscf()) + ">";
    String identity = identitySet.associated().get(0).uri();
    String serial = Tokens.next();
    SipUri scscf = scscfOf(identitySet);
    List<HeaderField> fields =
        List.of(
            new HeaderField("Route", SipUri.looseRoute(scscf.destination().toString())),
            new HeaderField("Max-Forwards", "70"),
            new HeaderField("From", self + ";tag=" + Tokens.next()),
            new HeaderField("To", "<" + identity + ">"),
            new HeaderField("Call-ID", serial + "." + phone.dialogKey().sign(List.of(serial))),
            new HeaderField("CSeq", "1 SUBSCRIBE"),
            new HeaderField("Contact", self),
            new HeaderField(
                "P-Asserted-Identity", SipUri.route(phone.flowToken().text(), topology.pcscf())),
            new HeaderField("Event", "reg"),
            new HeaderField("Accept", "application/reginfo+xml"),
            new HeaderField("Expires", Long.toString(expiry.toSeconds())));
    return SipMessage.request(
        "SUBSCRIBE", identity, Stream.concat(fields.stream(), more.stream()).toList(), new byte[0]);
  }

  private static boolean isOurs(SipMessage notify, UeContext phone) {
    String[] parts = notify.callId().split("\\.", 2);
    return parts.length == 2 && phone.dialogKey().signed(List.of(parts[0]), parts[1]);
  }
}
