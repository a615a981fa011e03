package org.sallyport.sipapp.pcscf.call;

import java.time.InstantSource;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.sallyport.container.SipNode;
import org.sallyport.core.call.CallStore;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.core.time.Scheduler;
import org.sallyport.sipapp.pcscf.access.UeLocator;
import org.sallyport.sipapp.pcscf.policy.PolicySessions;
import org.sallyport.sipapp.pcscf.policy.SignallingPaths;

/**
 * What the calls of one P-CSCF share.
 *
 * @param node asked only once the node has started
 */
public record CallServices(
    SettingsSource config,
    InstantSource clock,
    Scheduler timer,
    Journal journal,
    CallStore store,
    PolicySessions policy,
    SignallingPaths signallingPaths,
    UeLocator phones,
    Supplier<SipNode> node) {
  /** For a step that has nothing to wait for. */
  static final CompletableFuture<Boolean> DONE = CompletableFuture.completedFuture(true);
}
