package org.sallyport.core.call;

import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.sallyport.core.net.PeerStatus;
import org.sallyport.core.policy.PolicyInterface;

/** What an operator can ask of the P-CSCF's table of calls. */
public interface CallControl {
  /** Those that ring too, in no order. */
  List<CallRecord> inProgress();

  int size();

  /** The phones' parts in calls. One outlasts its call until the BYE or CANCEL has passed it. */
  int legs();

  /** Releases the calls that match, and gives them as they were. */
  List<CallRecord> end(Predicate<CallRecord> which);

  /** Of the calls that have ended since the start. */
  Map<CallEndCause, Long> endCounts();

  /** Of their phones' bearers. */
  Map<BearerFate, Long> bearerCounts();

  /** The sessions that we hold at the policy functions, or have yet to close. */
  int policySessions();

  /** The policy functions that the settings name. */
  Map<PolicyInterface, PeerStatus> policyFunctions();
}
