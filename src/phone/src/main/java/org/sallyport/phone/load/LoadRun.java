package org.sallyport.phone.load;

import java.util.HashMap;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.HdrHistogram.Histogram;
import org.sallyport.phone.sip.Syntax;

/** The schedule of one load, and its counts. On the loop only. */
final class LoadRun {
  private static final int DIGITS = 3;

  private static final class Refused {
    final Histogram latency = new Histogram(DIGITS);
    final SortedMap<Long, Long> retryAfter = new TreeMap<>();
  }

  private final double rate;
  private final int count;
  private final Runnable onCompleted;
  private final long start = System.nanoTime();
  private final Histogram latency = new Histogram(DIGITS);
  private final Histogram lag = new Histogram(DIGITS);
  private final Map<Integer, Refused> refusals = new HashMap<>();
  private final SortedMap<String, Long> failures = new TreeMap<>();
  private final CompletableFuture<Report> report = new CompletableFuture<>();
  private int begun;
  private int ended;
  private long inTime;
  private long timeouts;
  private long retransmissions;

  LoadRun(double rate, int count, Runnable onCompleted) {
    this.onCompleted = onCompleted;
    this.rate = rate;
    this.count = count;
  }

  CompletableFuture<Report> report() {
    return report;
  }

  boolean isStorm() {
    return rate > 1000;
  }

  boolean hasNext() {
    return begun < count;
  }

  long nanosToNext() {
    return due(begun) - System.nanoTime();
  }

  Attempt next() {
    Attempt attempt = new Attempt(due(begun++));
    lag.recordValue(attempt.micros());
    return attempt;
  }

  private long due(int number) {
    return start + (long) (number * 1e9 / rate);
  }

  private Report summary() {
    SortedMap<Integer, Report.Refusals> byStatus = new TreeMap<>();
    refusals.forEach(
        (status, refused) ->
            byStatus.put(
                status,
                new Report.Refusals(
                    refused.latency.getTotalCount(),
                    refused.retryAfter,
                    Report.Latency.of(refused.latency))));
    double seconds = count / rate;
    return new Report(
        rate,
        seconds,
        count,
        latency.getTotalCount(),
        inTime / seconds,
        byStatus,
        timeouts,
        failures,
        retransmissions,
        Report.Latency.of(latency),
        Report.Latency.of(lag));
  }

  /** One attempt. Only its first ending counts. */
  final class Attempt {
    private final long due;
    private boolean over;

    private Attempt(long due) {
      this.due = due;
    }

    /** Since it should have begun. */
    long micros() {
      return Math.max(0, System.nanoTime() - due) / 1000;
    }

    void retransmitted() {
      retransmissions++;
    }

    void completed(long micros) {
      end(
          () -> {
            latency.recordValue(micros);
            onCompleted.run();
            inTime += System.nanoTime() - due(count) <= 0 ? 1 : 0;
          });
    }

    void refused(UnparsedMessage response) {
      end(
          () -> {
            Refused refused = refusals.computeIfAbsent(response.status(), status -> new Refused());
            refused.latency.recordValue(micros());
            Syntax.number(response.header("Retry-After"))
                .ifPresent(seconds -> refused.retryAfter.merge(seconds, 1L, Long::sum));
          });
    }

    void timedOut() {
      end(() -> timeouts++);
    }

    void failed(String cause) {
      end(() -> failures.merge(Syntax.printable(cause), 1L, Long::sum));
    }

    private void end(Runnable counting) {
      if (!over) {
        over = true;
        counting.run();
        if (++ended == count) {
          report.complete(summary());
        }
      }
    }
  }
}
