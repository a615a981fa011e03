package org.example.busy;

import java.util.List;
import javax.servlet.ServletException;
import javax.servlet.sip.Proxy;
import javax.servlet.sip.SipFactory;
import javax.servlet.sip.SipServlet;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.SipServletResponse;

/** Tries the callee, and after a 486 the number in the criterion's parameter "to". */
@javax.servlet.sip.annotation.SipServlet
public class ForwardOnBusy extends SipServlet {
  private static final long serialVersionUID = 1L;
  private static final String NUMBER = "number";

  @Override
  protected void doInvite(SipServletRequest invite) throws ServletException {
    String number = invite.getPoppedRoute().getURI().getParameter("to");
    invite.getApplicationSession().setAttribute(NUMBER, number);
    invite.getProxy().proxyTo(invite.getRequestURI());
  }

  @Override
  protected void doErrorResponse(SipServletResponse response) throws ServletException {
    Object number = response.getApplicationSession().getAttribute(NUMBER);
    if (response.getStatus() == SipServletResponse.SC_BUSY_HERE && number != null) {
      response.getApplicationSession().removeAttribute(NUMBER);
      SipFactory factory = (SipFactory) getServletContext().getAttribute(SIP_FACTORY);
      Proxy proxy = response.getProxy();
      proxy.createProxyBranches(List.of(factory.createURI("tel:" + number)));
      proxy.startProxy();
    }
  }
}
