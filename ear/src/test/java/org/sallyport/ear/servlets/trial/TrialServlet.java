package org.sallyport.ear.servlets.trial;

import jakarta.ejb.EJB;
import jakarta.inject.Inject;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import javax.annotation.Resource;
import javax.servlet.ServletException;
import javax.servlet.sip.B2buaHelper;
import javax.servlet.sip.ServletTimer;
import javax.servlet.sip.SipFactory;
import javax.servlet.sip.SipServlet;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.SipServletResponse;
import javax.servlet.sip.SipSession;
import javax.servlet.sip.TimerListener;
import javax.servlet.sip.TimerService;

/** Does what the criterion's parameter "do" says. */
public class TrialServlet extends SipServlet implements TimerListener {
  private static final long serialVersionUID = 1L;

  @Resource private transient SipFactory factory;
  @Resource private transient TimerService timers;
  @EJB private transient Greetings greetings;
  @Inject private transient Counter counter;

  @Override
  protected void doRequest(SipServletRequest request) throws ServletException, IOException {
    String wish =
        request.isInitial() ? request.getPoppedRoute().getURI().getParameter("do") : "later";
    switch (wish) {
      case "throw" -> throw new IllegalStateException("as it was told");
      case "hang" -> hang();
      case "reply" -> {
        request.getApplicationSession().setAttribute("to", request.getFrom().getURI().toString());
        timers.createTimer(request.getApplicationSession(), 50, false, null);
        request.createResponse(200).send();
      }
      case "proxy" -> {
        request.getProxy().setRecordRoute(true);
        request.getSession().setAttribute("proxied", true);
        request.getProxy().proxyTo(request.getRequestURI());
      }
      case "b2bua" ->
          request
              .getB2buaHelper()
              .createRequest(request, true, Map.of("Subject", List.of("b2bua")))
              .send();
      default -> relay(request);
    }
  }

  private static void relay(SipServletRequest request) throws IOException {
    if (request.getSession().getAttribute("proxied") != null) {
      request.setHeader("Subject", "proxied");
      return;
    }
    B2buaHelper helper = request.getB2buaHelper();
    SipSession other = helper.getLinkedSession(request.getSession());
    if (request.getMethod().equals("ACK")) {
      ((SipServletResponse) other.getAttribute("answer")).createAck().send();
    } else {
      helper.createRequest(other, request, null).send();
    }
  }

  @Override
  protected void doResponse(SipServletResponse response) throws IOException {
    if (response.getMethod().equals("MESSAGE")
        || response.getSession().getAttribute("proxied") != null) {
      return;
    }
    response.getSession().setAttribute("answer", response);
    SipServletRequest request = response.getRequest();
    SipServletResponse copy =
        request
            .getB2buaHelper()
            .getLinkedSipServletRequest(request)
            .createResponse(response.getStatus());
    if (response.getRawContent() != null) {
      copy.setContent(response.getRawContent(), response.getContentType());
    }
    copy.send();
  }

  @Override
  public void timeout(ServletTimer timer) {
    try {
      SipServletRequest text =
          factory.createRequest(
              timer.getApplicationSession(),
              "MESSAGE",
              "sip:trial@example.org",
              (String) timer.getApplicationSession().getAttribute("to"));
      text.setContent(
          String.join(
              " ",
              getInitParameter("version"),
              greetings.word(),
              "" + counter.next(),
              sees("org.sallyport.state.store.Vault")),
          "text/plain");
      text.send();
    } catch (ServletException | IOException e) {
      throw new IllegalStateException(e);
    }
  }

  private static String sees(String className) {
    try {
      return Class.forName(className).getSimpleName();
    } catch (ClassNotFoundException e) {
      return "alone";
    }
  }

  private static void hang() {
    try {
      new CountDownLatch(1).await();
    } catch (InterruptedException removed) {
      Thread.currentThread().interrupt();
    }
  }
}
