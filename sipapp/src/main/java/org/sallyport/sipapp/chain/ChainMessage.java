package org.sallyport.sipapp.chain;

import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.transaction.RequestContext;

/** What a chain works on: one message, and what the interceptors so far have learnt about it. */
public interface ChainMessage {
  RequestContext context();

  /** For the journal: the IMPI if it is known, else the sender's address. */
  String who();

  void refuse(Refusal refusal);
}
