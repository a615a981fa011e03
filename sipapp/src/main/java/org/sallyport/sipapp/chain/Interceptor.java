package org.sallyport.sipapp.chain;

import org.sallyport.core.reason.Refusal;

/** One check or one change. */
@FunctionalInterface
public interface Interceptor<M extends ChainMessage> {
  /** A refusal ends the chain, is told to the journal and is answered. */
  Step intercept(M message) throws Refusal;
}
