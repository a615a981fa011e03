package org.sallyport.container;

import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.message.SIPResponse;
import gov.nist.javax.sip.stack.SIPClientTransaction;
import java.text.ParseException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import javax.servlet.ServletException;
import javax.servlet.sip.Proxy;
import javax.servlet.sip.SipApplicationSession;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.URI;
import org.jspecify.annotations.Nullable;
import org.mobicents.servlet.sip.core.session.MobicentsSipApplicationSession;
import org.mobicents.servlet.sip.message.SipFactoryImpl;
import org.sallyport.sip.message.HeaderField;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.transaction.ProxyContext;
import org.sallyport.sip.transaction.RequestContext;
import org.sallyport.sip.transaction.TransactionUser;

/** One exchange inside Restcomm: its request, its session and its proxy. */
final class ServletInvocation implements TransactionUser.Call {
  private final ProxyContext context;
  private final InternalChannel channel;
  private final SipApp app;
  private List<RequestContext.Target> destinations = List.of();
  private final List<SIPClientTransaction> transactions = new ArrayList<>(1);
  private boolean responseUnseen;
  private @Nullable SIPRequest parsed;
  private @Nullable SipServletRequest request;
  private @Nullable SipApplicationSession session;

  ServletInvocation(ProxyContext context, InternalChannel channel, SipApp app)
      throws ParseException {
    this.context = context;
    this.channel = channel;
    this.app = app;
    parsed = Codec.request(context);
    context.keep(this);
  }

  @Override
  public void start() {
    SIPRequest message = Objects.requireNonNull(parsed);
    parsed = null;
    if (isAck()) {
      // The ACK of a 2xx has no transaction and needs no session.
      app.main().service(new HostedRequest(message, factory(), null, null), null);
      return;
    }
    if (message.getRequestURI() instanceof javax.sip.address.SipURI uri) {
      // Or a peer could join a session of someone else's.
      uri.removeParameter(MobicentsSipApplicationSession.SIP_APPLICATION_KEY_PARAM_NAME);
    }
    // Restcomm pops this entry, and so neither reads nor obeys those that the peer wrote.
    Codec.pushInternalRoute(message, InternalPort.PORT);
    channel.processMessage(message);
  }

  /** Restcomm has made its session, and is about to call the servlet. */
  void reached(SipServletRequest received) {
    request = received;
    session = isAck() ? null : received.getApplicationSession();
  }

  @Override
  public void proxy(List<RequestContext.Target> targets) {
    SipServletRequest received = Objects.requireNonNull(request);
    if (isAck()) {
      received.setMaxForwards(received.getMaxForwards() - 1);
      context.branch(Codec.message(Codec.raw(received), context.request()), none -> {});
      return;
    }
    try {
      Proxy proxy = received.getProxy();
      proxy.setRecurse(false);
      proxy.setSupervised(true);
      destinations =
          targets.isEmpty()
              ? List.of(new RequestContext.Target(received.getRequestURI().toString(), List.of()))
              : targets;
      // Restcomm reads transports out of URIs and refuses schemes that it does not know, such as
      // urn. So it gets stand-ins, and the real targets are put in as each branch leaves.
      Codec.pushInternalRoute((SIPRequest) Codec.raw(received), InternalPort.PEER_PORT);
      List<URI> standIns = new ArrayList<>();
      for (int i = 0; i < destinations.size(); i++) {
        standIns.add(factory().createURI("sip:" + i + "@" + InternalPort.HOST));
      }
      proxy.proxyTo(standIns);
    } catch (ServletException e) {
      throw new IllegalArgumentException("the request cannot be proxied", e);
    }
  }

  /** Restcomm's proxy sends the request of one branch. */
  void send(SIPRequest proxied) {
    int index = Integer.parseInt(((javax.sip.address.SipURI) proxied.getRequestURI()).getUser());
    RequestContext.Target target = destinations.get(index);
    SipMessage made = Codec.message(proxied, context.request());
    List<HeaderField> fields = new ArrayList<>();
    target.routes().forEach(route -> fields.add(new HeaderField("Route", route)));
    fields.addAll(made.fields());
    context.branch(
        SipMessage.request(made.method(), target.uri(), fields, made.body()),
        response -> {
          SIPResponse received = Codec.response(response, proxied);
          responseUnseen = true;
          channel.processMessage(received);
        });
  }

  /** A branch that could not be sent may have ended the call already. */
  void own(SIPClientTransaction transaction) {
    transactions.add(transaction);
    if (request == null) {
      endTransactions();
    }
  }

  private void endTransactions() {
    transactions.forEach(channel.getSIPStack()::removeTransaction);
    transactions.clear();
  }

  void responseShown() {
    responseUnseen = false;
  }

  /** Restcomm sends a response. It has ways round the servlet, which would let keys out. */
  void send(SIPResponse response) {
    if (responseUnseen) {
      context.crashed(new IllegalStateException("a response passed the servlet by"));
    } else {
      context.respond(Codec.message(response, context.request()));
    }
  }

  @Override
  public SipMessage review(SipMessage late) throws ParseException {
    SIPResponse response = Codec.response(late, Codec.request(context));
    app.main().service(null, new HostedResponse(response, factory(), null, null, true));
    return Codec.message(response, context.request());
  }

  @Override
  public void release() {
    if (session != null && session.isValid()) {
      session.invalidate();
    }
    endTransactions();
    session = null;
    request = null;
  }

  private boolean isAck() {
    return context.request().method().equals("ACK");
  }

  private SipFactoryImpl factory() {
    return (SipFactoryImpl) app.getSipApplicationDispatcher().getSipFactory();
  }
}
