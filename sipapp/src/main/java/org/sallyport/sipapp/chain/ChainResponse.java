package org.sallyport.sipapp.chain;

import java.io.IOException;
import java.io.UncheckedIOException;
import javax.servlet.sip.SipServletResponse;
import org.sallyport.container.ServletMessages;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.message.Responses;

/** A response, proxied or our own, with what was learnt of its request. */
public final class ChainResponse<R extends ChainRequest> extends ChainMessage {
  private final R request;
  private final SipServletResponse servletResponse;

  public ChainResponse(R request, SipServletResponse response) {
    super(response);
    this.request = request;
    servletResponse = response;
  }

  public R request() {
    return request;
  }

  public int status() {
    return message().status();
  }

  public void setStatus(int status) {
    editable.replace(message().withStatus(status));
    servletResponse.setStatus(status);
  }

  public void setBody(String type, byte[] body) {
    editable.setBody(type, body);
  }

  /** Adds the refusal's Warning and its other headers. */
  public void explain(Refusal refusal) {
    Responses.fieldsOf(refusal).forEach(field -> prependHeader(field.name(), field.value()));
  }

  /** For a response of our own. A proxied one goes on by itself. */
  public Step send() {
    try {
      servletResponse.send();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return Step.DONE;
  }

  /**
   * Keeps a proxied response back until {@link #release} or a refusal. Later ones wait behind it.
   */
  public void hold() {
    editable.hold();
  }

  /** For a 2xx that follows a failure, and is not to be passed on. */
  public void discard() {
    editable.discard();
  }

  public void release() {
    editable.release();
  }

  @Override
  public String who() {
    return request.who();
  }

  /** The refusal goes on in the response's place. */
  @Override
  public void refuse(Refusal refusal) {
    if (editable.isHeld()) {
      request.refuse(refusal);
    } else {
      request.failing(refusal.reason().status());
      ServletMessages.replaceWith(servletResponse, refusal);
    }
  }
}
