package org.sallyport.hss.file;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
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
      new RowError(FilePosition.WHOLE_FILE, "", "it is larger than 64 MiB", ImportLimits.SPLIT);

  private SubscriberFile() {}

  /**
   * @param domain the home domain, from which identities are derived
   */
  public static Batch read(byte[] bytes, String domain) {
    return read(bytes, domain, MAX_ROWS);
  }

  /** For a server, which takes only as many rows as it can import without exhausting its heap. */
  public static Batch readWithinHeap(byte[] bytes, String domain) {
    return read(bytes, domain, ImportLimits.rows(Runtime.getRuntime().maxMemory()));
  }

  static Batch read(byte[] bytes, String domain, int maxRows) {
    if (bytes.length > MAX_BYTES) {
      return Batch.refused(TOO_LARGE);
    }
    ReadResults findings = new ReadResults(maxRows);
    try {
      if (WorkbookReader.isZip(bytes)) {
        Format format = WorkbookReader.read(bytes, findings);
        return parse(format, "a workbook that holds " + format.words(), true, domain, findings);
      }
      DecodedText text = DecodedText.decode(bytes);
      Format format = readText(text, findings);
      return parse(format, format.words(), text.encodingKnown(), domain, findings);
    } catch (BadValueException bad) {
      return Batch.refused(bad.at(FilePosition.WHOLE_FILE, ""));
    } catch (ReadResults.TooManyErrorsException enough) {
      return new Batch("", List.of(), findings.errors(), List.of(), List.of());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Format readText(DecodedText text, ReadResults findings) throws IOException {
    OptionalInt json = JsonSubscriberReader.start(text.head());
    if (json.isEmpty()) {
      CsvLayout layout = CsvLayout.find(text.head());
      new CsvSubscriberReader(layout, 0, findings).read(text);
      return layout.format();
    }
    Format format = JsonSubscriberReader.read(text, json.getAsInt(), findings);
    if (findings.entries.isEmpty() && findings.errorCount() == 0) {
      throw new BadValueException(
          "it is JSON, but nothing in it has an imsi", "Export the subscribers");
    }
    return format;
  }

  private static Batch parse(
      Format format,
      String formatWords,
      boolean encodingKnown,
      String domain,
      ReadResults findings) {
    if (findings.entries.isEmpty() && findings.errorCount() == 0) {
      throw new BadValueException("it has a header but no subscriber", "Add a row for each SIM");
    }
    List<Entry> entries =
        format == Format.PYSIM_OUTPUT
            ? DuplicateImsis.lastOfEach(findings)
            : DuplicateImsis.joined(findings);
    List<Subscription> subscriptions = new ArrayList<>();
    Map<String, FilePosition> claimed = new HashMap<>();
    for (Entry entry : entries) {
      new EntryParser(entry, findings)
          .read(domain, encodingKnown)
          .filter(one -> claim(one, domain, claimed, findings))
          .ifPresent(subscriptions::add);
    }
    List<String> notes = new ArrayList<>(findings.notes());
    notes.addAll(Warnings.about(subscriptions, domain));
    return new Batch(
        formatWords,
        List.copyOf(subscriptions),
        findings.errors(),
        List.copyOf(findings.ignoredColumns),
        List.copyOf(notes));
  }

  /**
   * Returns whether no earlier row has one of its names. The comparison with the stored subscribers
   * judges its number.
   */
  private static boolean claim(
      Subscription one, String domain, Map<String, FilePosition> claimed, ReadResults findings) {

    for (Identities.Claim claim : one.identities().claims(domain)) {
      if (claim.column().equals("msisdn")) {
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
