package org.sallyport.core.call;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.sallyport.core.policy.PolicySessionKey;
import org.sallyport.core.policy.StoredPolicySession;

/**
 * Keeps this node's answered calls, policy sessions and call records. No method that writes blocks.
 * Writes take effect in the order given, and a result completes once its write is on disk. The
 * store itself reports a failure to the operator.
 */
public interface CallStore {
  /** What the last run left. It blocks. */
  List<StoredCall> calls();

  /** What the last run left. It blocks. */
  List<StoredPolicySession> policySessions();

  /** Adds the call, or replaces it. */
  CompletableFuture<Void> save(StoredCall call);

  /** Records an ended call, and removes it from the calls in progress if it is there. */
  void finish(CallRecord record);

  void save(StoredPolicySession session);

  void delete(PolicySessionKey key);
}
