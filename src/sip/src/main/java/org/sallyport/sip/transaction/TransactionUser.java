package org.sallyport.sip.transaction;

import java.util.List;

/** What stands above the transactions (RFC 3261 5): Restcomm's core, and the servlet in it. */
public interface TransactionUser {
  Invocation open(ProxyContext context);

  /** The servlet's side of one request. */
  interface Invocation {
    /** Runs the servlet on the request. */
    void start();

    /** Makes a {@link ProxyContext#branch} for each target, and passes their responses on. */
    void proxy(List<RequestContext.Target> targets);

    /** Lets the servlet see a 2xx that comes after its branch has ended. */
    void review(EditableMessage late);

    /** Frees the session. */
    void release();
  }
}
