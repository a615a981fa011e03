package org.sallyport.sipapp.scscf;

import java.util.List;
import org.sallyport.core.identity.Impu;
import org.sallyport.cx.criteria.Criterion;
import org.sallyport.cx.criteria.SessionCase;

/**
 * How far a request has come through one user's criteria.
 *
 * @param next the place of the first criterion that is yet to be tried
 */
record IfcCursor(Impu served, SessionCase sessionCase, long next) {
  /** More than a profile can hold. */
  private static final long PLACES_PER_PRIORITY = 4096;

  static IfcCursor start(Impu served, SessionCase sessionCase) {
    return new IfcCursor(served, sessionCase, 0);
  }

  /** By priority and not by index, so that it still holds if criteria are added meanwhile. */
  static long place(List<Criterion> inOrder, int index) {
    int priority = inOrder.get(index).priority();
    int first = index;
    while (first > 0 && inOrder.get(first - 1).priority() == priority) {
      first--;
    }
    return priority * PLACES_PER_PRIORITY + index - first;
  }

  IfcCursor past(long place) {
    return new IfcCursor(served, sessionCase, place + 1);
  }
}
