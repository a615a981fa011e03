package org.sallyport.core.call;

import java.time.Instant;
import java.util.Optional;

/**
 * How a call ended.
 *
 * @param by empty if the network ended or refused it
 * @param detail a sentence; a Warning that begins with a reason code; or a party's Reason header
 */
public record CallEnd(Instant at, Optional<CallSide> by, CallEndCause cause, String detail) {}
