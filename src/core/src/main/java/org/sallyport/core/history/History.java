package org.sallyport.core.history;

import java.net.InetAddress;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.reason.Refusal;

/**
 * Events by subject: an IMPI, or an address whose phone has not said who it is. Each subject keeps
 * its latest events, and the subjects that have been quiet longest go when the memory is used up.
 */
public final class History implements Journal {
  private static final int EVENTS_PER_SUBJECT = 200;
  private static final int LINKS_PER_SUBJECT = 4;
  private static final int SUBJECT_OVERHEAD = 600;
  private static final int FAILURES = 1000;

  private final InstantSource clock;
  private final long budget;

  /** Quietest first. */
  private final Map<String, Subject> subjects = new LinkedHashMap<>();

  private final Deque<Failure> failures = new ArrayDeque<>();
  private final FailureGroups failureGroups = new FailureGroups();
  private final BlockStore store = new BlockStore();
  private long size;
  private long serial;
  private volatile Instant lastChange = Instant.MIN;

  /** A refusal or drop, whoever's it was. */
  public record Failure(Instant at, String who, String code, String sentence) {}

  record Numbered(long number, Event event) {}

  record SubjectCopy(String name, Instant lastActive, List<String> links, List<Numbered> events) {}

  private static final class Subject {
    final Deque<StoredEvent> events = new ArrayDeque<>(2);

    /** A user's latest addresses, or an address's latest users. */
    final Deque<String> links = new ArrayDeque<>(1);

    long size = SUBJECT_OVERHEAD;
    Instant lastActive = Instant.MIN;
  }

  /**
   * @param budget in octets
   */
  public History(InstantSource clock, long budget) {
    this.clock = clock;
    this.budget = budget;
  }

  public synchronized void add(
      String who, Event.Kind kind, String text, String detail, Optional<Packet> packet) {
    Subject subject = touch(who);
    append(subject, serial++, new Event(subject.lastActive, kind, text, detail, packet));
    trim();
  }

  private void append(Subject subject, long number, Event event) {
    StoredEvent next = new StoredEvent(number, event, store);
    subject.events.add(next);
    int growth = next.size();
    if (subject.events.size() > EVENTS_PER_SUBJECT) {
      StoredEvent oldest = subject.events.remove();
      oldest.removeFrom(store);
      growth -= oldest.size();
    }
    subject.size += growth;
    size += growth;
  }

  /** A REGISTER from this address has named this user, truly or not. */
  public synchronized void link(Impi user, InetAddress source) {
    String address = Addresses.text(source);
    link(touch(user.value()), address);
    link(touch(address), user.value());
    trim();
  }

  @Override
  public synchronized void refused(String who, Refusal refusal) {
    add(who, Event.Kind.REFUSAL, refusal.reason().code(), refusal.text(), Optional.empty());
    Instant now = clock.instant();
    failureGroups.add(
        new FailureGroups.Group(who, refusal.reason().code(), 1, now, now, refusal.text()));
    failures.addFirst(new Failure(now, who, refusal.reason().code(), refusal.text()));
    if (failures.size() > FAILURES) {
      failures.removeLast();
    }
  }

  /** The subjects that match, and those linked to them. */
  public Set<String> around(Predicate<String> wanted) {
    Set<String> found = new TreeSet<>();
    // The search runs outside the lock, which every message needs.
    names().stream().filter(wanted).forEach(name -> found.addAll(withLinks(name)));
    return found;
  }

  /** Their events, in the order in which they happened. */
  public synchronized List<Event> of(Set<String> names) {
    return names.stream()
        .flatMap(name -> Stream.ofNullable(subjects.get(name)))
        .flatMap(subject -> subject.events.stream())
        .sorted(Comparator.comparingLong((StoredEvent event) -> event.number))
        .map(event -> event.read(store, true))
        .toList();
  }

  /** Newest first. */
  public synchronized List<Failure> failures(int limit) {
    return failures.stream().limit(limit).toList();
  }

  public FailureGroups failureGroups() {
    return failureGroups;
  }

  public Instant lastChange() {
    return lastChange;
  }

  /** Without the packets. */
  synchronized Optional<SubjectCopy> copy(String name) {
    return Optional.ofNullable(subjects.get(name))
        .map(
            subject ->
                new SubjectCopy(
                    name,
                    subject.lastActive,
                    List.copyOf(subject.links),
                    subject.events.stream()
                        .map(event -> new Numbered(event.number, event.read(store, false)))
                        .toList()));
  }

  /** Takes in what an earlier run knew, quietest first. */
  synchronized void restore(SubjectCopy saved) {
    Subject subject = touch(saved.name());
    subject.lastActive = saved.lastActive();
    saved.links().forEach(other -> link(subject, other));
    for (Numbered event : saved.events()) {
      append(subject, event.number(), event.event());
      serial = Math.max(serial, event.number() + 1);
    }
    trim();
  }

  synchronized long capacity() {
    return store.capacity();
  }

  synchronized long size() {
    return size;
  }

  /** Quietest first. */
  synchronized List<String> names() {
    return List.copyOf(subjects.keySet());
  }

  private synchronized List<String> withLinks(String name) {
    Subject subject = subjects.get(name);
    return subject == null
        ? List.of()
        : Stream.concat(Stream.of(name), subject.links.stream()).toList();
  }

  private Subject touch(String who) {
    Subject subject = subjects.remove(who);
    if (subject == null) {
      subject = new Subject();
      size += subject.size;
    }
    subjects.put(who, subject);
    subject.lastActive = clock.instant();
    lastChange = subject.lastActive;
    return subject;
  }

  private static void link(Subject subject, String other) {
    subject.links.remove(other);
    subject.links.add(other);
    if (subject.links.size() > LINKS_PER_SUBJECT) {
      subject.links.remove();
    }
  }

  private void trim() {

    for (Iterator<Subject> quietest = subjects.values().iterator();
        size > budget && quietest.hasNext(); ) {
      Subject subject = quietest.next();
      subject.events.forEach(event -> event.removeFrom(store));
      size -= subject.size;
      quietest.remove();
    }
  }
}
