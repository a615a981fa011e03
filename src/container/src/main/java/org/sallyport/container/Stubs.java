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
import gov.nist.javax.sip.message.SIPMessage;
import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.message.SIPResponse;
import java.text.ParseException;
import java.util.Locale;
import java.util.Optional;
import javax.servlet.sip.URI;
import javax.sip.InvalidArgumentException;
import javax.sip.header.Header;
import org.mobicents.servlet.sip.address.AddressImpl.ModifiableRule;
import org.mobicents.servlet.sip.address.SipURIImpl;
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

  /** Stands for the octets that the stack would retransmit, which it never does on our channel. */
  private static final byte[] NOT_SENT = new byte[0];

  // A header's constructor interns its name, which is slow. A copy of a blank one does not.
  private static final From FROM = new From();
  private static final To TO = new To();
  private static final CallID CALL_ID = new WholeCallId();
  private static final CSeq CSEQ = new CSeq();
  private static final Route ROUTE = new Route();

  private Stubs() {}

  static SIPRequest request(SipMessage request, ServletInvocation invocation) {
    try {
      SIPRequest stub = new Request();
      stub.setRequestLine(new RequestLine(new GenericURI(request.requestUri()), request.method()));
      ViaList vias = new ViaList();
      vias.add(new ContextVia(invocation));
      stub.setHeader(vias);
      stub.setHeader(party((From) FROM.clone(), request.address("From").orElseThrow()));
      stub.setHeader(party((To) TO.clone(), request.address("To").orElseThrow()));
      CallID callId = (CallID) CALL_ID.clone();
      callId.setCallIdentifier(new CallIdentifier(request.callId(), null));
      stub.setHeader(callId);
      CSeq sequence = (CSeq) CSEQ.clone();
      sequence.setSeqNumber(Long.parseLong(request.sequence()));
      sequence.setMethod(request.method());
      stub.setHeader(sequence);
      stub.setHeader(new MaxForwards(MAX_FORWARDS));
      return stub;
    } catch (ParseException | InvalidArgumentException e) {
      throw new IllegalArgumentException("the request has not passed MessageSyntax", e);
    }
  }

  static SIPResponse response(EditableMessage response, SIPRequest request) {
    try {
      SIPResponse stub = new Response();
      stub.setStatusCode(response.get().status());
      stub.setReasonPhrase("");
      // The stack changes only the list of Vias, and To.
      ViaList vias = new ViaList();
      vias.addAll(request.getViaHeaders());
      stub.setHeader(vias);
      stub.setHeader((Header) request.getTo().clone());
      stub.setHeader(request.getFrom());
      stub.setHeader(request.getCallId());
      stub.setHeader(request.getCSeq());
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
    Route entry = (Route) ROUTE.clone();
    entry.setAddress(internalAddress(port));
    route.add(entry);
    stub.setHeader(route);
  }

  /** Stands for the target with this index. */
  static URI target(int index) {
    gov.nist.javax.sip.address.SipUri uri = new gov.nist.javax.sip.address.SipUri();
    uri.setUser(Integer.toString(index));
    uri.setHost(new Host(InternalPort.HOST));
    return new SipURIImpl(uri, ModifiableRule.Modifiable);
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

    @Override
    public byte[] encodeAsBytes(String transport) {
      return NOT_SENT;
    }

    @Override
    public String getTransactionId() {
      return transactionId(this);
    }
  }

  private static final class Response extends SIPResponse {
    private static final long serialVersionUID = 1L;

    @Override
    public byte[] encodeAsBytes(String transport) {
      return NOT_SENT;
    }

    @Override
    public String getTransactionId() {
      return transactionId(this);
    }
  }

  /** As JAIN-SIP makes it for the branch of RFC 3261, which every Via of a stub has. */
  private static String transactionId(SIPMessage stub) {
    String branch = stub.getTopmostVia().getBranch();
    return (stub.getCSeq().getMethod().equals("CANCEL") ? branch + ":cancel" : branch)
        .toLowerCase(Locale.ROOT);
  }

  /** JAIN-SIP's would join the two parts of a Call-ID anew at each use, and ours has one. */
  private static final class WholeCallId extends CallID {
    private static final long serialVersionUID = 1L;

    @Override
    public String getCallId() {
      return getCallIdentifer().getLocalId();
    }
  }
}
