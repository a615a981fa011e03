package org.sallyport.sip.transaction;

import java.util.ArrayList;
import java.util.List;
import org.sallyport.sip.message.HeaderField;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipMessage;

/**
 * The one message that a servlet and its interceptors work on: the request or response as it will
 * be sent on. Only the thread of its Call-ID may use it.
 */
public final class EditableMessage {
  private final ProxyContext context;
  private SipMessage message;
  private boolean held;
  private boolean discarded;

  EditableMessage(ProxyContext context, SipMessage message) {
    this.context = context;
    this.message = message;
  }

  public RequestContext context() {
    return context;
  }

  public SipMessage get() {
    return message;
  }

  public void replace(SipMessage other) {
    message = other;
  }

  /** Replaces the header by these lines. None removes it. */
  public void setHeader(String name, List<String> lines) {
    List<HeaderField> fields = new ArrayList<>(lines.size());
    for (String line : lines) {
      fields.add(new HeaderField(name, line));
    }
    message = message.with(name, fields);
  }

  /** Replaces the header by this one line. */
  public void setHeader(HeaderField line) {
    message = message.with(line.name(), List.of(line));
  }

  public void setAddresses(String name, List<NameAddress> entries) {
    List<HeaderField> fields = new ArrayList<>(entries.size());
    for (NameAddress entry : entries) {
      fields.add(HeaderField.of(name, entry));
    }
    message = message.with(name, fields);
  }

  public void prependHeader(String name, String line) {
    List<HeaderField> lines = new ArrayList<>(message.select(name));
    lines.add(0, new HeaderField(name, line));
    message = message.with(name, lines);
  }

  public void removeHeaders(String... names) {
    message = message.without(names);
  }

  public void setBody(String type, byte[] body) {
    setHeader("Content-Type", List.of(type));
    message = message.with(message.fields(), body);
  }

  /**
   * Keeps this response back until {@link #release} or a refusal. Later responses wait behind it.
   */
  public void hold() {
    held = true;
  }

  /** This response goes no further. It is for a 2xx that follows a failure. */
  public void discard() {
    discarded = true;
  }

  boolean isDiscarded() {
    return discarded;
  }

  public boolean isHeld() {
    return held;
  }

  public void release() {
    held = false;
    context.sendReleased();
  }
}
