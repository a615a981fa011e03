package org.sallyport.core.registrar;

import java.time.Instant;
import java.util.List;

/**
 * The notifier's side of one reg event dialog (RFC 3680).
 *
 * @param notifier our address and tag, as From of a NOTIFY
 * @param subscriber the other's, as To
 * @param target the subscriber's Contact URI
 * @param event the Event header, which may carry an id
 * @param version that of the latest document
 */
public record Subscription(
    String callId,
    String notifier,
    String subscriber,
    String target,
    List<String> route,
    String event,
    long version,
    Instant expires) {
  /** Ends our tag in a server's dialog, which is how a stored one is known. */
  public static final String SERVER_TAG_SUFFIX = ".as";

  public Subscription {
    route = List.copyOf(route);
  }

  public Subscription routed(List<String> other) {
    return new Subscription(callId, notifier, subscriber, target, other, event, version, expires);
  }

  public Subscription next() {
    return renewed(target, expires);
  }

  public Subscription renewed(String newTarget, Instant end) {
    return new Subscription(
        callId, notifier, subscriber, newTarget, route, event, version + 1, end);
  }

  /** A P-CSCF subscribes directly; a phone, through one. */
  public boolean isPhones() {
    return !route.isEmpty() && !isServers();
  }

  public boolean isPcscfs() {
    return route.isEmpty() && !isServers();
  }

  /** Whether the subscriber is an application server. */
  public boolean isServers() {
    return notifier.endsWith(SERVER_TAG_SUFFIX);
  }
}
