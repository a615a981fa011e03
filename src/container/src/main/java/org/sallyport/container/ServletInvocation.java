package org.sallyport.container;

import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.message.SIPResponse;
import gov.nist.javax.sip.stack.SIPTransaction;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import javax.servlet.ServletException;
import javax.servlet.sip.Proxy;
import javax.servlet.sip.SipApplicationSession;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.URI;
import org.jspecify.annotations.Nullable;
import org.mobicents.servlet.sip.message.SipFactoryImpl;
import org.mobicents.servlet.sip.proxy.ProxyBranchImpl;
import org.mobicents.servlet.sip.proxy.ProxyImpl;
import org.sallyport.sip.transaction.EditableMessage;
import org.sallyport.sip.transaction.ProxyContext;
import org.sallyport.sip.transaction.RequestContext;
import org.sallyport.sip.transaction.TransactionUser;

/** One request inside Restcomm: its session and its proxy. */
final class ServletInvocation implements TransactionUser.Invocation {
  private final ProxyContext context;
  private final InternalChannel channel;
  private final SipApp app;
  private final List<SIPTransaction> transactions = new ArrayList<>(2);
  private final List<SIPRequest> sent = new ArrayList<>(1);
  private List<RequestContext.Target> targets = List.of();
  private boolean responseUnseen;
  private boolean isReleased;
  private @Nullable ProxyImpl proxying;
  private @Nullable SipServletRequest request;
  private @Nullable SipApplicationSession session;

  ServletInvocation(ProxyContext context, InternalChannel channel, SipApp app) {
    this.context = context;
    this.channel = channel;
    this.app = app;
  }

  ProxyContext context() {
    return context;
  }

  @Override
  public void start() {
    if (isAck()) {
      // The ACK of a 2xx has no transaction and needs no session.
      app.main().service(new HostedRequest(stub(), factory(), null, null), null);
    } else {
      SIPRequest stub = stub();
      Stubs.route(stub, InternalPort.PORT);
      channel.processMessage(stub);
    }
  }

  /** Restcomm has made its session, and is about to call the servlet. */
  void reached(SipServletRequest received) {
    request = received;
    session = isAck() ? null : received.getApplicationSession();
  }

  /** Until the invocation is released. */
  SipServletRequest request() {
    return Objects.requireNonNull(request);
  }

  @Override
  public void proxy(List<RequestContext.Target> wanted) {
    SipServletRequest received = request();
    targets = wanted;
    try {
      Proxy proxy = received.getProxy();
      proxying = (ProxyImpl) proxy;
      proxy.setRecurse(false);
      proxy.setSupervised(true);
      // Restcomm reads transports out of URIs and refuses schemes that it does not know, such as
      // urn. So it gets each target's index, and the real URI is put in as the branch leaves.
      Stubs.route((SIPRequest) ServletMessages.stubOf(received), InternalPort.PEER_PORT);
      List<URI> indexes = new ArrayList<>();
      for (int i = 0; i < targets.size(); i++) {
        indexes.add(Stubs.target(i));
      }
      proxy.proxyTo(indexes);
    } catch (ServletException e) {
      throw new IllegalArgumentException("the request cannot be proxied", e);
    }
  }

  /** Restcomm's proxy sends the request of one branch. */
  void send(SIPRequest proxied) {
    int index = Integer.parseInt(((javax.sip.address.SipURI) proxied.getRequestURI()).getUser());
    // By its place, since the branch outlives the invocation and must not keep all of Restcomm's.
    int place = sent.size();
    sent.add(proxied);
    context.branch(
        targets.get(index),
        response -> {
          responseUnseen = true;
          channel.processMessage(Stubs.response(response, sent.get(place)));
        });
  }

  /** A branch that could not be sent may have ended the invocation already. */
  void own(SIPTransaction transaction) {
    transactions.add(transaction);
    if (isReleased) {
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
      context.respond(ResponseLink.follow(response));
    }
  }

  @Override
  public void review(EditableMessage late) {
    app.main()
        .service(
            null, new HostedResponse(Stubs.response(late, stub()), factory(), null, null, true));
  }

  @Override
  public void release() {
    isReleased = true;
    if (proxying != null) {
      // They have ended. Restcomm would try to cancel each, and throw for a PRACK or an UPDATE.
      proxying.getProxyBranchesMap().values().forEach(ProxyBranchImpl::cancelTimer);
      proxying.getProxyBranchesMap().clear();
      proxying = null;
    }
    if (session != null && session.isValid()) {
      session.invalidate();
    }
    endTransactions();
    sent.clear();
    session = null;
    request = null;
  }

  private SIPRequest stub() {
    return Stubs.request(context.request().get(), this);
  }

  private boolean isAck() {
    return context.request().get().method().equals("ACK");
  }

  private SipFactoryImpl factory() {
    return (SipFactoryImpl) app.getSipApplicationDispatcher().getSipFactory();
  }
}
