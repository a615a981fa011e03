package org.sallyport.cli.manage;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.sallyport.api.Json;
import org.sallyport.api.Terminal;
import org.sallyport.api.Why;
import org.sallyport.capture.CaptureAnalysis;
import org.sallyport.capture.CaptureReport;
import org.sallyport.capture.PhoneReport;
import org.sallyport.capture.Who;
import org.sallyport.capture.file.UnreadableCaptureException;
import org.sallyport.cli.Failure;
import org.sallyport.core.history.Verdict;
import picocli.CommandLine.Option;

/** {@code sallyport why --capture}: reads the files, and prints what the analysis finds. */
final class CaptureOptions {
  private static final Path STANDARD_INPUT = Path.of("-");

  @Option(
      names = "--capture",
      paramLabel = "FILE",
      description =
          "Explains a pcap or pcapng file from any IMS core, and needs no server. - is standard input.")
  @Nullable Path file;

  @Option(
      names = "--subscribers",
      paramLabel = "FILE",
      description =
          "With --capture, a subscriber file whose keys decrypt ESP if the capture has none.")
  @Nullable Path subscribers;

  /**
   * @param forPeople a phone's ladder and verdicts
   */
  void explain(
      Path capture, Optional<String> typed, boolean json, Function<PhoneReport, String> forPeople) {
    CaptureReport report = read(capture, typed);
    if (json) {
      printJson(report);
    } else {
      print(report, forPeople);
    }
    if (report.damage() != null) {
      throw new Failure(
          "%s %s after packet %s. The verdicts rest on what came before that."
              .formatted(name(capture), report.damage(), report.packets()));
    }
  }

  private CaptureReport read(Path capture, Optional<String> typed) {
    SimKeys sims = subscribers == null ? SimKeys.NONE : SimKeys.read(subscribers);
    Optional<Who> who = typed.map(name -> Who.of(name, sims::imsisOf));
    boolean isPipe = capture.equals(STANDARD_INPUT);
    if (Files.isDirectory(capture)) {
      throw new Failure(capture + " is a directory. Name a pcap or pcapng file.");
    }
    try (InputStream in =
        ProgressBar.onStandardError(
            isPipe ? System.in : Files.newInputStream(capture), isPipe ? 0 : Files.size(capture))) {
      return CaptureAnalysis.read(in, who, sims);
    } catch (UnreadableCaptureException e) {
      throw new Failure(name(capture) + " " + e.getMessage() + ".", e);
    } catch (IOException e) {
      throw Failure.of("Cannot read " + capture, e);
    }
  }

  private static String name(Path capture) {
    return capture.equals(STANDARD_INPUT) ? "The standard input" : capture.toString();
  }

  private static void print(CaptureReport report, Function<PhoneReport, String> forPeople) {
    List<List<String>> summary = new ArrayList<>();
    summary.add(List.of("PHONE", "VERDICT", "LAST CALL", "ALSO SEEN"));
    for (PhoneReport phone : report.phones()) {
      String at =
          phone.who().contains("@") && !phone.who().contains(" at ") && !phone.addresses().isEmpty()
              ? " at " + String.join(", ", phone.addresses())
              : "";
      System.out.print(
          Terminal.safe("Phone " + phone.who() + at) + "\n\n" + forPeople.apply(phone) + "\n");
      Why.LastCall call = phone.lastCall();
      summary.add(
          List.of(
              phone.who(),
              phone.verdict().code(),
              call == null ? "" : call.verdict().code(),
              phone.findings().stream().map(Verdict::code).collect(Collectors.joining(", "))));
    }
    int count = report.phones().size();
    if (count > 1) {
      System.out.println(Terminal.table(summary));
    }
    System.out.println("Packets read: " + report.packets() + ". Phones: " + count + ".");
    report.notes().forEach(note -> System.out.println("Note: " + note));
  }

  /** One phone at a time, since the text of all together may not fit in the heap. */
  private static void printJson(CaptureReport report) {
    String empty =
        Json.writeIndented(
            new CaptureReport(report.packets(), report.damage(), report.notes(), List.of()));
    int close = empty.lastIndexOf(']');
    System.out.print(empty.substring(0, close));
    String separator = "\n";
    for (PhoneReport phone : report.phones()) {
      System.out.print(
          separator + Terminal.safeJson(Json.writeIndented(phone)).indent(4).stripTrailing());
      separator = ",\n";
    }
    System.out.println((report.phones().isEmpty() ? "" : "\n  ") + empty.substring(close));
  }
}
