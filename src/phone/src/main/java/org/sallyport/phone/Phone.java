package org.sallyport.phone;

import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.sallyport.core.net.Transport;
import org.sallyport.phone.access.SaRow;
import org.sallyport.phone.access.SaState;
import org.sallyport.phone.gateway.Bearer;
import org.sallyport.phone.io.Flow;
import org.sallyport.phone.sip.RegInfo;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.phone.transaction.Trace;

/**
 * A UE. Its methods block, and any thread may call them. One that waits longer than the phone's
 * patience throws a {@link PhoneException} that shows the recent messages.
 */
public final class Phone implements AutoCloseable {
  private final UserAgent agent;
  private final Registrant registrant;
  private final Dispatcher dispatcher;
  private final Consumer<Phone> onClose;
  private final AtomicBoolean closed = new AtomicBoolean();

  Phone(UserAgent agent, Consumer<Phone> onClose) {
    this.agent = agent;
    this.onClose = onClose;
    this.registrant = new Registrant(agent);
    this.dispatcher = new Dispatcher(agent, registrant.subscription());
    agent.transactions.serve(dispatcher);
  }

  /** Registers; or refreshes under the current SAs, answering a challenge if one comes. */
  public Outcome register() {
    return register(new RegisterPlan());
  }

  public Outcome register(RegisterPlan plan) {
    return agent.history.await(registerAsync(plan), "the end of the registration");
  }

  /** Returns at once. The result completes on the phones' thread. */
  public CompletableFuture<Outcome> registerAsync(RegisterPlan plan) {
    return agent.loop.call(() -> registrant.run(plan).outcome().copy());
  }

  /** Sends SM1, and leaves each further step to the caller. */
  public Registering beginRegistration() {
    return beginRegistration(new RegisterPlan());
  }

  public Registering beginRegistration(RegisterPlan plan) {
    return new Registering(agent, agent.loop.call(() -> registrant.begin(plan)));
  }

  public Outcome deregister() {
    return register(new RegisterPlan().expiry(Duration.ZERO));
  }

  /** The outcome of the next procedure that the phone began by itself, such as a refresh. */
  public Outcome awaitAutomaticRegistration() {
    return agent.history.await(registrant.unprompted(), any -> true, "an automatic registration");
  }

  /** Deletes all SAs and registers unprotected from the new address (TS 33.203 7.5). */
  public Outcome changeAddress(InetAddress address) {
    agent.loop.run(
        () -> {
          detach("the phone changed its address");
          agent.moveTo(address, agent.config.port);
        });
    return register();
  }

  /** Moves to a new bearer, and registers from its address (TR 33.978 6.2.1). */
  public Outcome changeBearer(Bearer bearer) {
    agent.loop.run(() -> agent.sockets.attach(bearer));
    return changeAddress(bearer.address());
  }

  /** Empty unless the phone is registered. */
  public Optional<Registration> registration() {
    return agent.loop.call(agent::registration);
  }

  /** Whether a registration procedure is under way. */
  public boolean isRegistering() {
    return agent.loop.call(registrant::isRunning);
  }

  /** The default public identity; before registration, the one to be registered. */
  public String identity() {
    return agent.loop.call(agent::identity);
  }

  public InetAddress address() {
    return agent.loop.call(agent::address);
  }

  /** Subscribes to the reg event, or refreshes that subscription. Returns the final response. */
  public SipMessage subscribe() {
    return subscribe(agent.config.transport);
  }

  public SipMessage subscribe(Transport transport) {
    return agent.exchange("SUBSCRIBE", () -> registrant.subscription().subscribe(transport));
  }

  public SipMessage unsubscribe() {
    return agent.exchange("SUBSCRIBE", registrant.subscription()::unsubscribe);
  }

  /** The next reg event document, which the phone has already acted on. */
  public RegInfo awaitNotification() {
    return agent.history.await(registrant.subscription().notifications(), any -> true, "a NOTIFY");
  }

  /** Sends INVITE and returns at once. */
  public OutgoingCall call(String uri) {
    return call(uri, agent.config.transport);
  }

  public OutgoingCall call(String uri, Transport transport) {
    return agent.loop.call(() -> dispatcher.track(new OutgoingCall(agent, uri, transport, true)));
  }

  /** Sends an INVITE without an offer, and answers the callee's in PRACK or ACK. */
  public OutgoingCall callWithoutOffer(String uri) {
    return agent.loop.call(
        () -> dispatcher.track(new OutgoingCall(agent, uri, agent.config.transport, false)));
  }

  /** The next call. One with preconditions comes once they are met. */
  public IncomingCall awaitCall() {
    return agent.history.await(dispatcher.incomingCalls, any -> true, "a call");
  }

  /** Takes the place of {@link #awaitCall}. It runs on the phones' thread, and must not wait. */
  public void onCall(Consumer<IncomingCall> handler) {
    agent.loop.run(() -> dispatcher.onCall(handler));
  }

  /** The calls that have not ended. */
  public List<Call> calls() {
    return agent.loop.call(dispatcher::calls);
  }

  /** Sends MESSAGE, and returns its final response. */
  public SipMessage message(String uri, String text) {
    return message(uri, text, agent.config.transport);
  }

  public SipMessage message(String uri, String text, Transport transport) {
    return agent.exchange(
        "MESSAGE",
        () -> {
          Flow flow = agent.serviceFlow(transport);
          return agent.send(
              agent.newRequest("MESSAGE", uri, flow).withBody("text/plain;charset=UTF-8", text),
              flow);
        });
  }

  /** The next MESSAGE, which the phone has answered with 200. */
  public SipMessage awaitMessage() {
    return agent.history.await(dispatcher.messages, any -> true, "a MESSAGE");
  }

  /**
   * Sends an SMS, in as many parts as it needs, and returns once the centre has acknowledged them.
   * It needs {@link PhoneConfig#sms}.
   *
   * @param wantsReport whether to ask for a status report on each part
   */
  public void sendSms(String number, String text, boolean wantsReport) {
    if (!agent.config.takesSms) {
      throw new IllegalStateException("configure the phone with sms()");
    }
    dispatcher.sms.send(number, text, wantsReport);
  }

  /** The next SMS or status report, which the phone has acknowledged. */
  public Sms awaitSms() {
    return agent.history.await(dispatcher.sms.received, any -> true, "an SMS");
  }

  /**
   * Gives each SMS and status report to the handler, on the phones' thread, in place of {@link
   * #awaitSms}.
   */
  public void onSms(Consumer<Sms> handler) {
    dispatcher.sms.handler = handler;
  }

  /** The SA table, oldest set first. */
  public List<SaRow> sas() {
    return agent.loop.call(agent.access()::table);
  }

  /** The newest SA set in that state. */
  public SaRow sa(SaState state) {
    return sas().stream()
        .filter(row -> row.state() == state)
        .reduce((older, newer) -> newer)
        .orElseThrow(() -> agent.history.failure("The phone has no " + state + " SA set"));
  }

  /** The registered TLS connection; failing that, the one of the procedure under way. */
  public TlsConnection tls() {
    return agent
        .loop
        .call(() -> agent.mechanisms.tls().channel())
        .map(channel -> new TlsConnection(agent, channel))
        .orElseThrow(() -> agent.history.failure("The phone has no TLS connection"));
  }

  /** Tells the observer of each message from now on. It runs on the phones' thread. */
  public void observe(Consumer<Trace> observer) {
    agent.history.observe(observer);
  }

  /** The remembered messages, oldest first. */
  public List<Trace> history() {
    return agent.history.all();
  }

  /** The seams for misbehaving. */
  public Wire wire() {
    return new Wire(agent, dispatcher);
  }

  /** Removes the SAs and closes the ports, as if the battery were pulled. It sends no SIP. */
  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      agent.loop.run(() -> detach("the phone was closed"));
      onClose.accept(this);
    }
  }

  private void detach(String why) {
    registrant.abandon();
    registrant.ended();
    agent.sockets.closeAll();
    dispatcher.calls().forEach(call -> call.end(why));
    agent.transactions.endAll(why);
  }
}
