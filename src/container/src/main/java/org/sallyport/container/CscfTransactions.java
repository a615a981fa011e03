package org.sallyport.container;

import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.stack.MessageChannel;
import gov.nist.javax.sip.stack.MobicentsSIPClientTransaction;
import gov.nist.javax.sip.stack.MobicentsSIPServerTransaction;
import gov.nist.javax.sip.stack.SIPClientTransaction;
import gov.nist.javax.sip.stack.SIPServerTransaction;
import gov.nist.javax.sip.stack.SIPTransactionStack;
import org.mobicents.ext.javax.sip.MobicentsTransactionFactory;

/**
 * Makes transactions that end with their servlet's invocation. The stack's own wait for a timer,
 * which keeps the whole session for half a second more, and that of an INVITE for 32.
 */
public final class CscfTransactions extends MobicentsTransactionFactory {
  @Override
  public SIPClientTransaction createClientTransaction(SIPRequest request, MessageChannel channel) {
    Branch transaction = new Branch(channel.getSIPStack(), channel);
    transaction.setOriginalRequest(request);
    return transaction;
  }

  @Override
  public SIPServerTransaction createServerTransaction(MessageChannel channel) {
    return new Server(channel.getSIPStack(), channel);
  }

  private static final class Server extends MobicentsSIPServerTransaction {
    private static final long serialVersionUID = 1L;

    private boolean isOwned;

    Server(SIPTransactionStack stack, MessageChannel channel) {
      super(stack, channel);
    }

    /** The stack calls it with each response. Any other method's transaction ends with its last. */
    @Override
    public void startTransactionTimer() {
      if (!isOwned && isInviteTransaction()) {
        isOwned = true;
        ContextVia.find(getOriginalRequest()).orElseThrow().own(this);
      }
    }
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
