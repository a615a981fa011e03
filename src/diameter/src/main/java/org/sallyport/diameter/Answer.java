package org.sallyport.diameter;

import java.util.function.Consumer;

/** An answer to be sent: its result, and what writes the AVPs of its command. */
public record Answer(Result result, Consumer<Avps> body) {
  public static Answer of(Result result) {
    return new Answer(result, out -> {});
  }
}
