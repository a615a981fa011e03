package org.sallyport.core.policy;

import java.util.Optional;
import org.sallyport.core.access.FlowToken;

/**
 * An open session, and what it is for.
 *
 * @param watches the registration whose signalling path it watches; empty for a call's session
 */
public record StoredPolicySession(PolicySession session, Optional<FlowToken> watches) {}
