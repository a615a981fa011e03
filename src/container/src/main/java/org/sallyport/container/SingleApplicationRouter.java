package org.sallyport.container;

import java.io.Serializable;
import java.util.List;
import java.util.Properties;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.ar.SipApplicationRouter;
import javax.servlet.sip.ar.SipApplicationRouterInfo;
import javax.servlet.sip.ar.SipApplicationRoutingDirective;
import javax.servlet.sip.ar.SipApplicationRoutingRegion;
import javax.servlet.sip.ar.SipRouteModifier;
import javax.servlet.sip.ar.SipTargetedRequestInfo;
import javax.servlet.sip.ar.spi.SipApplicationRouterProvider;
import org.jspecify.annotations.Nullable;

/** The application router: each received request goes to the node's one application, once. */
public final class SingleApplicationRouter extends SipApplicationRouterProvider
    implements SipApplicationRouter {
  private volatile @Nullable String name;

  @Override
  public SipApplicationRouter getSipApplicationRouter() {
    return this;
  }

  @Override
  public SipApplicationRouterInfo getNextApplication(
      SipServletRequest request,
      SipApplicationRoutingRegion region,
      SipApplicationRoutingDirective directive,
      SipTargetedRequestInfo target,
      @Nullable Serializable visited) {
    return new SipApplicationRouterInfo(
        visited == null ? name : null,
        SipApplicationRoutingRegion.NEUTRAL_REGION,
        null,
        null,
        SipRouteModifier.NO_ROUTE,
        true);
  }

  @Override
  public void applicationDeployed(List<String> names) {
    names.forEach(deployed -> name = deployed);
  }

  @Override
  public void applicationUndeployed(List<String> names) {}

  @Override
  public void init() {}

  @Override
  public void init(Properties properties) {}

  @Override
  public void destroy() {}
}
