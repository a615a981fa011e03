package org.sallyport.core.policy;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.sallyport.core.net.PeerStatus;

/**
 * A PCRF or a PCF. No method blocks, no result fails, and each comes within {@link #TIMEOUT}.
 * Nothing is sent a second time.
 */
public interface PolicyFunction extends AutoCloseable {
  Duration TIMEOUT = Duration.ofSeconds(3);

  PolicyInterface via();

  /** If the function grants it after the timeout, the client closes that session itself. */
  CompletableFuture<PolicyAnswer> open(PolicySessionKey key, ServiceInformation service);

  CompletableFuture<PolicyAnswer> modify(PolicySession session, ServiceInformation service);

  CompletableFuture<PolicyAnswer> close(PolicySession session);

  PeerStatus status();

  @Override
  void close();
}
