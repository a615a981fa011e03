package org.sallyport.capture.packet;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** Counts what the capture lacks, or holds and we cannot read. */
public final class Gaps {
  /** Each has a sentence that takes its count. */
  public enum Kind {
    SNAPPED("Packets of signalling that were captured only in part: %d. Capture with -s 0."),
    FILTERED_FRAGMENTS(
        "Requests that were answered although the capture has only their first fragment: %d. A filter on ports leaves out later fragments, and ESP too."),
    TOO_SHORT("Packets that are shorter than their headers, and were skipped: %d."),
    TCP_GAPS("Gaps in TCP streams of SIP or Diameter: %d. The messages in them are missing."),
    MALFORMED("Messages that begin like SIP or Diameter and cannot be parsed: %d."),
    TLS("Packets to or from port 5061: %d. TLS is not decrypted."),
    SIGCOMP("SigComp datagrams: %d. They are not decompressed."),
    ESP_UNREAD("ESP packets that could not be read: %d."),
    OVERFLOW(
        "Fragmented packets or streams given up, because too many were incomplete at once: %d.");

    private final String sentence;

    Kind(String sentence) {
      this.sentence = sentence;
    }
  }

  private final Map<Kind, Long> counts = new EnumMap<>(Kind.class);
  private final Set<Integer> unknownLinks = new TreeSet<>();
  private boolean laterFragments;

  public void count(Kind kind) {
    counts.merge(kind, 1L, Long::sum);
  }

  public boolean has(Kind kind) {
    return counts.containsKey(kind);
  }

  void unknownLink(int type) {
    if (unknownLinks.size() < 8) {
      unknownLinks.add(type);
    }
  }

  void sawLaterFragment() {
    laterFragments = true;
  }

  /** If not, a filter on ports may be why a packet is incomplete. */
  public boolean hasLaterFragments() {
    return laterFragments;
  }

  public List<String> sentences() {
    List<String> sentences = new ArrayList<>();
    for (int type : unknownLinks) {
      sentences.add(
          "Packets of link type "
              + type
              + " were skipped. Capture on an Ethernet or tun interface, or with -i any.");
    }
    counts.forEach((kind, count) -> sentences.add(kind.sentence.replace("%d", count.toString())));
    return sentences;
  }
}
