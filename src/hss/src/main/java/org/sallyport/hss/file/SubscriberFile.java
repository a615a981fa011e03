package org.sallyport.hss.file;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import org.sallyport.hss.subscriber.Batch;
import org.sallyport.hss.subscriber.FilePosition;
import org.sallyport.hss.subscriber.Identities;
import org.sallyport.hss.subscriber.RowError;
import org.sallyport.hss.subscriber.Subscription;

/** Reads a subscriber file of any known format, and finds every error in it. It stores nothing. */
public final class SubscriberFile {
  public static final int MAX_BYTES = 64 * 1024 * 1024;
  public static final int MAX_ROWS = 250_000;
  public static final RowError TOO_LARGE =
      new RowError(
          FilePosition.WHOLE_FILE, "", "it is larger than 64 MiB", "Split it into several files");

  private SubscriberFile() {}

  /**
   * @param domain the home domain, from which identities are derived
   */
  public static Batch read(byte[] bytes, String domain) {
    if (bytes.length > MAX_BYTES) {
      return Batch.refused(TOO_LARGE);
    }
    try {
      return read(DecodedText.decode(bytes), domain);
    } catch (BadValueException bad) {
      return Batch.refused(bad.at(FilePosition.WHOLE_FILE, ""));
    }
  }

  private static Batch read(DecodedText text, String domain) {
    ReadResults findings = new ReadResults();
    OptionalInt json = JsonSubscriberReader.start(text.characters());
    Format format =
        json.isPresent()
            ? JsonSubscriberReader.read(text.characters(), json.getAsInt(), findings)
            : CsvSubscriberReader.read(text.characters(), findings);
    if (findings.entries.isEmpty() && findings.errors.isEmpty()) {
      throw json.isPresent()
          ? new BadValueException(
              "it is JSON, but nothing in it has an imsi", "Export the subscribers")
          : new BadValueException("it has a header but no subscriber", "Add a row for each SIM");
    }
    List<Entry> entries =
        format == Format.PYSIM_OUTPUT
            ? DuplicateImsis.lastOfEach(findings)
            : DuplicateImsis.joined(findings);
    List<Subscription> subscriptions = new ArrayList<>();
    Map<String, FilePosition> claimed = new HashMap<>();
    for (Entry entry : entries) {
      new EntryParser(entry, findings)
          .read(domain, text.encodingKnown())
          .filter(one -> claim(one, domain, claimed, findings))
          .ifPresent(subscriptions::add);
    }
    List<String> notes = new ArrayList<>(findings.notes());
    notes.addAll(Warnings.about(subscriptions, domain));
    return new Batch(
        format.words(),
        List.copyOf(subscriptions),
        findings.errors.stream().sorted(Comparator.comparingInt(RowError::line)).toList(),
        List.copyOf(findings.ignoredColumns),
        List.copyOf(notes));
  }

  /** Returns whether no earlier row has one of its names. A derived MSISDN may not be used. */
  private static boolean claim(
      Subscription one, String domain, Map<String, FilePosition> claimed, ReadResults findings) {
    boolean derivedMsisdn = one.unstated().contains(Subscription.Part.MSISDN);
    for (Identities.Claim claim : one.identities().claims(domain)) {
      if (derivedMsisdn && claim.column().equals("msisdn")) {
        continue;
      }
      FilePosition first = claimed.putIfAbsent(claim.name(), one.place());
      if (first != null && !first.equals(one.place())) {
        findings.refuse(
            one.place(),
            claim.column(),
            "it is a duplicate of " + first,
            "Remove or correct one of the two rows");
        return false;
      }
    }
    return true;
  }
}
