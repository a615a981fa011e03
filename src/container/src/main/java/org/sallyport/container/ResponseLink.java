package org.sallyport.container;

import gov.nist.javax.sip.header.ExtensionHeaderImpl;
import gov.nist.javax.sip.message.SIPResponse;
import org.sallyport.sip.transaction.EditableMessage;

/** Leads from a response that Restcomm holds, and from each copy that it makes, to the real one. */
final class ResponseLink extends ExtensionHeaderImpl {
  private static final long serialVersionUID = 1L;
  private static final String NAME = "Response-Link";

  private final transient EditableMessage response;

  ResponseLink(EditableMessage response) {
    super(NAME);
    this.response = response;
    setValue("");
  }

  /** A response that the servlet or Restcomm has made gets its link here. */
  static EditableMessage follow(SIPResponse stub) {
    if (stub.getHeader(NAME) instanceof ResponseLink link) {
      return link.response;
    }
    EditableMessage made =
        ContextVia.find(stub).orElseThrow().context().newResponse(stub.getStatusCode());
    stub.setHeader(new ResponseLink(made));
    return made;
  }
}
