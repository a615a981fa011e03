package org.sallyport.core.history;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.sallyport.core.history.FailureGroups.Group;
import org.sallyport.core.history.History.Numbered;
import org.sallyport.core.history.History.SubjectCopy;
import org.sallyport.core.reason.Refusal;

/**
 * Keeps across a restart the events that verdicts are read from, and the groups of failures. It
 * holds no message's content.
 */
public final class HistoryFile {
  static final int MAX_EVENTS = 100_000;
  static final Duration MAX_AGE = Duration.ofDays(30);
  private static final int MAX_TEXT = 1000;

  private final SavedFile file;
  private final InstantSource clock;

  private record Content(List<SubjectCopy> subjects, List<Group> groups) {}

  public HistoryFile(Path path, InstantSource clock) {
    file = new SavedFile(path, "sallyport-history-1");
    this.clock = clock;
  }

  /**
   * Returns how many events and groups it wrote.
   *
   * @param unanswered by IMPI, what is known of each challenge that waits. Its SAs and their
   *     counters end with the server.
   * @param settled a challenge after this is left out, since its answer is likely on the way
   */
  public int save(History history, Map<String, Refusal> unanswered, Instant settled)
      throws IOException {
    Instant oldest = clock.instant().minus(MAX_AGE);
    List<String> names = history.names();
    Deque<SubjectCopy> subjects = new ArrayDeque<>();
    int events = 0;
    for (int i = names.size() - 1; i >= 0; i--) {
      Optional<SubjectCopy> subject =
          history
              .copy(names.get(i))
              .filter(one -> one.lastActive().isAfter(oldest))
              .map(one -> lasting(one, Optional.ofNullable(unanswered.get(one.name())), settled));
      int size = subject.map(one -> Math.max(1, one.events().size())).orElse(0);
      if (events + size > MAX_EVENTS) {
        break;
      }
      events += size;
      subject.ifPresent(subjects::addFirst);
    }
    List<Group> groups = history.failureGroups().all();
    file.write(
        out -> {
          out.writeInt(subjects.size());
          for (SubjectCopy subject : subjects) {
            write(out, subject);
          }
          out.writeInt(groups.size());
          for (int i = groups.size() - 1; i >= 0; i--) {
            write(out, groups.get(i));
          }
        });
    return events + groups.size();
  }

  /** Fills an empty history. If it throws, it has added nothing. */
  public void load(History history) throws IOException {
    Instant oldest = clock.instant().minus(MAX_AGE);
    file.read(
            in ->
                new Content(
                    SavedFile.readList(in, HistoryFile::subject),
                    SavedFile.readList(in, HistoryFile::group)))
        .ifPresent(
            content -> {
              content.subjects().stream()
                  .filter(one -> one.lastActive().isAfter(oldest))
                  .forEach(history::restore);
              content.groups().stream()
                  .filter(one -> one.last().isAfter(oldest))
                  .forEach(history.failureGroups()::add);
            });
  }

  /** The states of SA sets are left out, because a restart changes them and records nothing. */
  private static SubjectCopy lasting(
      SubjectCopy subject, Optional<Refusal> unanswered, Instant settled) {
    List<Numbered> events = new ArrayList<>(subject.events());
    events.removeIf(
        one -> one.event().kind() == Event.Kind.CORE || one.event().kind() == Event.Kind.SA);
    int open = openChallenge(events);
    while (open >= 0 && events.get(open).event().at().isAfter(settled)) {
      events.remove(open);
      open = openChallenge(events);
    }
    if (open >= 0 && unanswered.isPresent()) {
      Numbered challenge = events.get(open);
      Refusal cause = unanswered.get();
      events.add(
          open + 1,
          new Numbered(
              challenge.number(),
              new Event(
                  challenge.event().at(),
                  Event.Kind.REFUSAL,
                  cause.reason().code(),
                  cause.text(),
                  Optional.empty())));
    }
    return new SubjectCopy(subject.name(), subject.lastActive(), subject.links(), events);
  }

  /** The index of the last response to a REGISTER if that is a 401, or else -1. */
  private static int openChallenge(List<Numbered> events) {
    for (int i = events.size() - 1; i >= 0; i--) {
      Event event = events.get(i).event();
      if (event.kind() == Event.Kind.TO_PHONE && event.text().endsWith(" (REGISTER)")) {
        return event.text().startsWith("401") ? i : -1;
      }
    }
    return -1;
  }

  private static void write(DataOutputStream out, SubjectCopy subject) throws IOException {
    write(out, subject.name());
    write(out, subject.lastActive());
    out.writeInt(subject.links().size());
    for (String link : subject.links()) {
      write(out, link);
    }
    out.writeInt(subject.events().size());
    for (Numbered one : subject.events()) {
      out.writeLong(one.number());
      write(out, one.event().at());
      write(out, one.event().kind().name());
      write(out, one.event().text());
      write(out, one.event().detail());
    }
  }

  private static void write(DataOutputStream out, Group group) throws IOException {
    write(out, group.who());
    write(out, group.code());
    out.writeLong(group.count());
    write(out, group.first());
    write(out, group.last());
    write(out, group.sentence());
  }

  private static void write(DataOutputStream out, String text) throws IOException {
    out.writeUTF(text.substring(0, Math.min(text.length(), MAX_TEXT)));
  }

  private static void write(DataOutputStream out, Instant at) throws IOException {
    out.writeLong(at.getEpochSecond());
    out.writeInt(at.getNano());
  }

  private static SubjectCopy subject(DataInputStream in) throws IOException {
    return new SubjectCopy(
        in.readUTF(),
        instant(in),
        SavedFile.readList(in, link -> link.readUTF()),
        SavedFile.readList(in, HistoryFile::event));
  }

  private static Numbered event(DataInputStream in) throws IOException {
    return new Numbered(
        in.readLong(),
        new Event(
            instant(in),
            Event.Kind.valueOf(in.readUTF()),
            in.readUTF(),
            in.readUTF(),
            Optional.empty()));
  }

  private static Group group(DataInputStream in) throws IOException {
    return new Group(
        in.readUTF(), in.readUTF(), in.readLong(), instant(in), instant(in), in.readUTF());
  }

  private static Instant instant(DataInputStream in) throws IOException {
    return Instant.ofEpochSecond(in.readLong(), in.readInt());
  }
}
