package org.sallyport.sipapp.chain;

import java.util.List;
import javax.servlet.sip.SipServletMessage;
import org.sallyport.container.ServletMessages;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.message.HeaderField;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.transaction.EditableMessage;
import org.sallyport.sip.transaction.RequestContext;

/**
 * What a chain works on: one message as it will be sent on, and what the interceptors so far have
 * learnt about it.
 */
public abstract class ChainMessage {
  final EditableMessage editable;

  ChainMessage(SipServletMessage message) {
    editable = ServletMessages.of(message);
  }

  /** With every change so far. */
  public final SipMessage message() {
    return editable.get();
  }

  public final RequestContext context() {
    return editable.context();
  }

  /** Replaces the header by these lines. None removes it. */
  public final void setHeader(String name, List<String> lines) {
    editable.setHeader(name, lines);
  }

  public final void setHeader(String name, String line) {
    setHeader(new HeaderField(name, line));
  }

  public final void setHeader(HeaderField line) {
    editable.setHeader(line);
  }

  public final void setAddresses(String name, List<NameAddress> entries) {
    editable.setAddresses(name, entries);
  }

  public final void prependHeader(String name, String line) {
    editable.prependHeader(name, line);
  }

  public final void replace(SipMessage other) {
    editable.replace(other);
  }

  public final void removeHeaders(String... names) {
    editable.removeHeaders(names);
  }

  /** For the journal: the IMPI if it is known, else the sender's address. */
  public abstract String who();

  public abstract void refuse(Refusal refusal);
}
