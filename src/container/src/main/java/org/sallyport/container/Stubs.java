package org.sallyport.container;

import gov.nist.core.Host;
import gov.nist.javax.sip.address.AddressImpl;
import gov.nist.javax.sip.address.GenericURI;
import gov.nist.javax.sip.header.AddressParametersHeader;
import gov.nist.javax.sip.header.CSeq;
import gov.nist.javax.sip.header.CallID;
import gov.nist.javax.sip.header.CallIdentifier;
import gov.nist.javax.sip.header.Contact;
import gov.nist.javax.sip.header.ContactList;
import gov.nist.javax.sip.header.Expires;
import gov.nist.javax.sip.header.From;
import gov.nist.javax.sip.header.MaxForwards;
import gov.nist.javax.sip.header.RequestLine;
import gov.nist.javax.sip.header.Route;
import gov.nist.javax.sip.header.RouteList;
import gov.nist.javax.sip.header.To;
import gov.nist.javax.sip.header.ViaList;
import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.message.SIPResponse;
import java.text.ParseException;
import java.util.List;
import java.util.Optional;
import javax.sip.InvalidArgumentException;
import javax.sip.header.Header;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.transaction.EditableMessage;

/**
 * Makes the JAIN-SIP messages that Restcomm dispatches and proxies. Each has only what identifies
 * its transaction, so nothing is parsed for it, and nothing that a peer wrote can steer Restcomm.
 * What is sent is the real message that a stub leads to.
 */
final class Stubs {
  private static final int MAX_FORWARDS = 70;

  private Stubs() {}

  static SIPRequest request(SipMessage request, ServletInvocation invocation) {
    try {
      SIPRequest stub = new Request();
      stub.setRequestLine(new RequestLine(new GenericURI(request.requestUri()), request.method()));
      ViaList vias = new ViaList();
      vias.add(new ContextVia(invocation));
      stub.setHeader(vias);
      stub.setHeader(party(new From(), request.address("From").orElseThrow()));
      stub.setHeader(party(new To(), request.address("To").orElseThrow()));
      CallID callId = new CallID();
      callId.setCallIdentifier(new CallIdentifier(request.callId(), null));
      stub.setHeader(callId);
      stub.setHeader(new CSeq(Long.parseLong(request.sequence()), request.method()));
      stub.setHeader(new MaxForwards(MAX_FORWARDS));
      return stub;
    } catch (ParseException | InvalidArgumentException e) {
      throw new IllegalArgumentException("the request has not passed MessageSyntax", e);
    }
  }

  static SIPResponse response(EditableMessage response, SIPRequest request) {
    try {
      SIPResponse stub = new SIPResponse();
      stub.setStatusCode(response.get().status());
      stub.setReasonPhrase("");
      for (Header same :
          List.of(
              request.getViaHeaders(),
              request.getFrom(),
              request.getTo(),
              request.getCallId(),
              request.getCSeq())) {
        stub.setHeader((Header) same.clone());
      }
      Optional<String> tag = response.get().toTag().filter(given -> !given.isEmpty());
      if (tag.isPresent()) {
        stub.getTo().setTag(tag.get());
      }
      stub.setHeader(new ResponseLink(response));
      complete(stub);
      return stub;
    } catch (ParseException e) {
      throw new IllegalArgumentException("the response has no status", e);
    }
  }

  /** JAIN-SIP sends no 2xx without these, though a proxy has no use for them. */
  static void complete(SIPResponse stub) {
    String method = stub.getCSeq().getMethod();
    if (method.equals("SUBSCRIBE")) {
      stub.setHeader(new Expires());
    }
    if (method.equals("SUBSCRIBE") || method.equals("INVITE")) {
      Contact contact = new Contact();
      contact.setAddress(internalAddress(InternalPort.PEER_PORT));
      ContactList contacts = new ContactList();
      contacts.add(contact);
      stub.setHeader(contacts);
    }
  }

  /** Routes the request to the stack's own port, or to where it believes every peer to be. */
  static void route(SIPRequest stub, int port) {
    RouteList route = new RouteList();
    route.add(new Route(internalAddress(port)));
    stub.setHeader(route);
  }

  private static AddressImpl internalAddress(int port) {
    gov.nist.javax.sip.address.SipUri uri = new gov.nist.javax.sip.address.SipUri();
    uri.setHost(new Host(InternalPort.HOST));
    uri.setPort(port);
    uri.setLrParam();
    AddressImpl address = new AddressImpl();
    address.setURI(uri);
    return address;
  }

  private static Header party(AddressParametersHeader header, NameAddress party)
      throws ParseException {
    AddressImpl address = new AddressImpl();
    address.setURI(new GenericURI(party.uri()));
    header.setAddress(address);
    Optional<String> tag = party.parameter("tag").filter(given -> !given.isEmpty());
    if (tag.isPresent()) {
      header.setParameter("tag", tag.get());
    }
    return header;
  }

  private static final class Request extends SIPRequest {
    private static final long serialVersionUID = 1L;

    /** MessageSyntax has checked the real request. */
    @Override
    public void checkHeaders() {}
  }
}
