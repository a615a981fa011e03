package org.sallyport.core.fsm;

/** A state of a protocol's state machine. The enum that implements it is that machine's table. */
public interface NamedState<S extends NamedState<S>> {
  boolean mayBecome(S next);

  /**
   * Gives {@code next}, for the owner to assign. Staying in a state is always legal.
   *
   * @throws IllegalStateException if the table has no such move
   */
  default S moveTo(S next) {
    if (!equals(next) && !mayBecome(next)) {
      throw new IllegalStateException("no move from " + this + " to " + next);
    }
    return next;
  }
}
