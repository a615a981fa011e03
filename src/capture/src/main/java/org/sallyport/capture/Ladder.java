package org.sallyport.capture;

import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.sallyport.api.Why;
import org.sallyport.capture.packet.Dissector;
import org.sallyport.capture.packet.Stamp;
import org.sallyport.core.history.Event;
import org.sallyport.core.reason.Refusal;

/** A phone's latest events, and its latest finding of each code. */
final class Ladder {
  private static final int MAX_EVENTS = 200;
  private static final int MAX_FINDINGS = 32;
  private static final int MAX_RECENT = 12;
  private static final int OVERHEAD = 170;

  private record Rung(Stamp stamp, Event.Kind kind, String text, String detail) {
    int size() {
      return OVERHEAD + text.length() + detail.length();
    }
  }

  private record Sighting(int fingerprint, Stamp stamp) {}

  private final Deque<Rung> rungs = new ArrayDeque<>();
  private final Deque<Sighting> recent = new ArrayDeque<>(MAX_RECENT);
  private final Map<String, Refusal> findings = new LinkedHashMap<>();
  private int size;

  /** False if the same packet has just been seen at another point. */
  boolean isFirstSighting(int fingerprint, Stamp stamp) {
    for (Sighting one : recent) {
      if (one.fingerprint() == fingerprint && one.stamp().isWithin(Dissector.COPY, stamp)) {
        return false;
      }
    }
    if (recent.size() == MAX_RECENT) {
      recent.remove();
    }
    recent.add(new Sighting(fingerprint, stamp));
    return true;
  }

  void add(Stamp stamp, Event.Kind kind, String text, String detail) {
    Rung rung = new Rung(stamp, kind, text, detail);
    rungs.add(rung);
    size += rung.size();
    if (rungs.size() > MAX_EVENTS) {
      size -= rungs.remove().size();
    }
  }

  /** A finding that only repeats the line before it gets no line. */
  void note(Stamp stamp, Refusal finding) {
    String code = finding.reason().code();
    if (findings.size() < MAX_FINDINGS || findings.containsKey(code)) {
      findings.put(code, finding);
    }
    if (!endsWith(1, code)) {
      add(stamp, Event.Kind.REFUSAL, code, finding.text());
    }
  }

  /** Whether that many of the last lines have that text. */
  boolean endsWith(int count, String text) {
    Iterator<Rung> newestFirst = rungs.descendingIterator();
    for (int i = 0; i < count; i++) {
      if (!newestFirst.hasNext() || !newestFirst.next().text().equals(text)) {
        return false;
      }
    }
    return true;
  }

  List<Refusal> findings() {
    return List.copyOf(findings.values());
  }

  /** In the order of the file, although a loss is known only later. */
  List<Why.Event> events() {
    return rungs.stream()
        .sorted(Comparator.comparingLong(rung -> rung.stamp().frame()))
        .map(
            rung ->
                new Why.Event(
                    rung.stamp().at().toString(), rung.kind().token(), rung.text(), detail(rung)))
        .toList();
  }

  /** Roughly the heap that it takes. */
  int size() {
    return size + 70 * recent.size() + 800 * findings.size();
  }

  private static String detail(Rung rung) {
    if (rung.kind() == Event.Kind.REFUSAL || rung.kind() == Event.Kind.SA) {
      return rung.detail();
    }
    return rung.detail() + (rung.detail().isEmpty() ? "" : ", ") + "packet " + rung.stamp().frame();
  }
}
