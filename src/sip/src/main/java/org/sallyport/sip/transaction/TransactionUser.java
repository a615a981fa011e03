package org.sallyport.sip.transaction;

import java.text.ParseException;
import java.util.List;
import org.sallyport.sip.message.SipMessage;

/** What stands above the wire: Restcomm's core and the servlet in it. */
public interface TransactionUser {
  /** Hands a new request to the servlet. */
  Call open(ProxyContext context) throws ParseException;

  /** The application's side of one exchange. */
  interface Call {
    /** Runs the servlet on the request. */
    void start();

    void proxy(List<RequestContext.Target> targets);

    /** Lets the servlet see a 2xx that comes after its branch has ended, and returns it changed. */
    SipMessage review(SipMessage late) throws ParseException;

    /** Frees the session. */
    void release();
  }

  /** Takes the responses of one branch. */
  @FunctionalInterface
  interface Branch {
    void respond(SipMessage response) throws ParseException;
  }
}
