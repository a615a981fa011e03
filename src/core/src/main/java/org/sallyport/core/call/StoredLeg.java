package org.sallyport.core.call;

import java.time.Instant;
import java.util.Optional;
import org.sallyport.core.access.FlowToken;
import org.sallyport.core.policy.PolicySessionKey;

/**
 * One phone's part in an answered call.
 *
 * @param bearer the key that its policy session has, or would have
 * @param refreshBy when the session timer runs out, if there is one
 */
public record StoredLeg(
    CallSide side,
    FlowToken flowToken,
    Dialog dialog,
    PolicySessionKey bearer,
    Optional<Instant> refreshBy) {}
