package org.sallyport.core.reason;

/** Why a request does not leave by a route, or fails there. docs/reasons.md explains each. */
public enum RouteReason implements Reason {
  ROUTE_FORBIDDEN(403),
  TOO_MANY_OUTSIDE_CALLS(486),
  HOP_FAILED(0),
  HOP_TLS_FAILED(500),
  HOP_CREDENTIALS_REFUSED(500),
  HOP_FORBIDDEN(403);

  private final int status;

  RouteReason(int status) {
    this.status = status;
  }

  @Override
  public int status() {
    return status;
  }
}
