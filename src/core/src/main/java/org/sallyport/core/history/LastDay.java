package org.sallyport.core.history;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Registrations, calls and failures in each ten minutes of the last 24 hours. */
public final class LastDay {
  public static final Duration STEP = Duration.ofMinutes(10);
  public static final int STEPS = 144;

  private final InstantSource clock;
  private final SavedFile file;
  private final NavigableMap<Instant, Interval> intervals = new TreeMap<>();
  private Map<String, Long> callsCounted = Map.of();
  private Map<String, Long> failuresCounted = Map.of();
  private volatile boolean changed;

  /**
   * Ten minutes, in some of which the server ran.
   *
   * @param registrations the most that were seen at once
   * @param calls those that ended, by cause
   * @param failures refusals and drops, by reason code
   */
  public record Interval(
      Instant start, int registrations, Map<String, Long> calls, Map<String, Long> failures) {}

  public LastDay(Path path, InstantSource clock) {
    file = new SavedFile(path, "sallyport-day-1");
    this.clock = clock;
  }

  /**
   * The maps count from the server's start. What they have grown by goes to the present interval.
   */
  public synchronized void sample(
      int registrations, Map<String, Long> calls, Map<String, Long> failures) {
    Instant start = present();
    Interval before = intervals.getOrDefault(start, new Interval(start, 0, Map.of(), Map.of()));
    Interval after =
        new Interval(
            start,
            Math.max(before.registrations(), registrations),
            grown(before.calls(), callsCounted, calls),
            grown(before.failures(), failuresCounted, failures));
    callsCounted = Map.copyOf(calls);
    failuresCounted = Map.copyOf(failures);
    if (!after.equals(intervals.put(start, after))) {
      changed = true;
    }
    intervals.headMap(start()).clear();
    // The clock has been set back.
    intervals.tailMap(start, false).clear();
  }

  /** Of the first of the {@link #STEPS} intervals. The last is the present one. */
  public Instant start() {
    return present().minus(STEP.multipliedBy(STEPS - 1));
  }

  /** Oldest first. Those in which the server did not run are missing. */
  public synchronized List<Interval> intervals() {
    return List.copyOf(intervals.tailMap(start()).values());
  }

  /** Does nothing if the file is up to date. */
  public void save() throws IOException {
    if (!changed) {
      return;
    }
    changed = false;
    List<Interval> all = intervals();
    try {
      file.write(
          out -> {
            out.writeInt(all.size());
            for (Interval interval : all) {
              out.writeLong(interval.start().getEpochSecond());
              out.writeInt(interval.registrations());
              write(out, interval.calls());
              write(out, interval.failures());
            }
          });
    } catch (IOException e) {
      changed = true;
      throw e;
    }
  }

  public synchronized void load() throws IOException {
    file.read(in -> SavedFile.readList(in, LastDay::interval))
        .orElse(List.of())
        .forEach(interval -> intervals.put(interval.start(), interval));
  }

  private Instant present() {
    long now = clock.instant().getEpochSecond();
    return Instant.ofEpochSecond(now - Math.floorMod(now, STEP.toSeconds()));
  }

  private static Map<String, Long> grown(
      Map<String, Long> sums, Map<String, Long> before, Map<String, Long> now) {
    Map<String, Long> grown = new HashMap<>(sums);
    now.forEach(
        (name, count) -> {
          long growth = count - before.getOrDefault(name, 0L);
          if (growth > 0) {
            grown.merge(name, growth, Long::sum);
          }
        });
    return Map.copyOf(grown);
  }

  private static void write(DataOutputStream out, Map<String, Long> counts) throws IOException {
    out.writeInt(counts.size());
    for (Map.Entry<String, Long> count : counts.entrySet()) {
      out.writeUTF(count.getKey());
      out.writeLong(count.getValue());
    }
  }

  private static Interval interval(DataInputStream in) throws IOException {
    return new Interval(Instant.ofEpochSecond(in.readLong()), in.readInt(), counts(in), counts(in));
  }

  private static Map<String, Long> counts(DataInputStream in) throws IOException {
    return SavedFile.readList(in, count -> Map.entry(count.readUTF(), count.readLong())).stream()
        .collect(Collectors.toUnmodifiableMap(Map.Entry::getKey, Map.Entry::getValue));
  }
}
