package org.sallyport.diameter;

import java.util.function.Consumer;
import java.util.function.Function;

/**
 * A request to be sent. The node writes its Session-Id, application, origin and destination.
 *
 * @param body writes the AVPs of its command
 * @param reader reads its answer, and throws {@link BadMessageException} if that is unusable
 */
public record Request<C extends Command, T>(
    C command, String sessionId, Consumer<Avps> body, Function<Avps, T> reader) {}
