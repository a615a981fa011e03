package org.sallyport.container;

import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.stack.MessageChannel;
import gov.nist.javax.sip.stack.MobicentsSIPClientTransaction;
import gov.nist.javax.sip.stack.SIPClientTransaction;
import gov.nist.javax.sip.stack.SIPTransactionStack;
import org.mobicents.ext.javax.sip.MobicentsTransactionFactory;

/**
 * Makes client transactions that end with their call. The stack's own wait for a timer, which keeps
 * every message of the call for half a second more: long enough for the collector to copy them all.
 */
public final class BranchFactory extends MobicentsTransactionFactory {
  @Override
  public SIPClientTransaction createClientTransaction(SIPRequest request, MessageChannel channel) {
    Branch transaction = new Branch(channel.getSIPStack(), channel);
    transaction.setOriginalRequest(request);
    return transaction;
  }

  private static final class Branch extends MobicentsSIPClientTransaction {
    private static final long serialVersionUID = 1L;

    Branch(SIPTransactionStack stack, MessageChannel channel) {
      super(stack, channel);
    }

    /** The stack's own CANCEL leads to no call, so it keeps its timer. */
    @Override
    public void startTransactionTimer() {
      ContextVia.find(getOriginalRequest())
          .ifPresentOrElse(invocation -> invocation.own(this), super::startTransactionTimer);
    }
  }
}
