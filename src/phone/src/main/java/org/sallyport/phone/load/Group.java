package org.sallyport.phone.load;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Some phones of a crowd, which take turns. The turn goes on from one load to the next. */
public final class Group {
  private final Crowd crowd;
  private final int first;
  private final int size;
  private final AtomicLong completed = new AtomicLong();
  private int turn;

  Group(Crowd crowd, int first, int size) {
    this.crowd = crowd;
    this.first = first;
    this.size = size;
  }

  /**
   * Begins {@code count} attempts, evenly spaced at {@code rate} a second whatever the answers, and
   * returns at once. Several loads may run together. The report comes when each attempt has ended,
   * and a request waits 32 s at most.
   */
  public CompletableFuture<Report> offer(Activity activity, double rate, int count) {
    return crowd.offer(this, activity, rate, count);
  }

  /** The same, and waits for the report. */
  public Report run(Activity activity, double rate, int count) {
    return offer(activity, rate, count).join();
  }

  public int size() {
    return size;
  }

  /** How many hold a registration, and their connection if they use one. */
  public int registered() {
    return crowd.registered(first, size);
  }

  /** How many attempts of all its loads have completed so far. */
  public long completed() {
    return completed.get();
  }

  void countCompleted() {
    completed.incrementAndGet();
  }

  /** The next in turn that is in no registration procedure, and can do this. */
  @Nullable PhoneState next(Activity activity) {
    for (int tried = 0; tried < size; tried++) {
      PhoneState phone = crowd.phone(first + turn);
      turn = (turn + 1) % size;
      if (phone.registering == null
          && (activity == Activity.REGISTER || phone.isRegistered() != activity.isInitial())) {
        return phone;
      }
    }
    return null;
  }
}
