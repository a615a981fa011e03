package org.sallyport.cli.manage;

import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.sallyport.api.Terminal;
import org.sallyport.api.Why;
import org.sallyport.capture.PhoneReport;
import org.sallyport.cli.DataOption;
import org.sallyport.core.history.Verdict;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code sallyport why}. */
@Command(
    name = "why",
    description =
        "Shows a phone's recent messages, why it is not registered or its last call failed, and what to change.")
public final class WhyCommand implements Runnable {
  private static final int SHOWN = 40;
  private static final int WIDTH = 28;
  private static final String GAP = " ".repeat(WIDTH);

  @Mixin private DataOption data;
  @Mixin private Listing listing;

  @Mixin private CaptureOptions capture;
  @Spec private CommandSpec spec;

  @Parameters(
      paramLabel = "WHO",
      arity = "0..1",
      description =
          "An IMSI, MSISDN or IMPI, or a phone's address. With --capture, the default is every phone.")
  private @Nullable String who;

  @Option(
      names = "--all",
      description = "Shows all that is remembered, not just the last " + SHOWN + " lines.")
  private boolean all;

  @Override
  public void run() {
    if (capture.file != null) {
      capture.explain(capture.file, Optional.ofNullable(who), listing.isJson(), this::captured);
      return;
    }
    if (who == null) {
      throw new ParameterException(spec.commandLine(), "Missing required parameter: 'WHO'");
    }
    if (capture.subscribers != null) {
      throw new ParameterException(spec.commandLine(), "--subscribers needs --capture");
    }
    Why why = data.api().why(who);
    listing.print(
        why,
        () ->
            ladder(why.events())
                + verdict("Verdict", why.verdict())
                + contacts(why.contacts())
                + lastCall(why.lastCall())
                + lastMessage(why.lastMessage()));
  }

  private String captured(PhoneReport phone) {
    int hidden = all ? 0 : phone.events().size() - SHOWN;
    return (hidden > 0 ? "Earlier lines, which --all shows: " + hidden + "\n" : "")
        + ladder(phone.events())
        + verdict("Verdict", phone.verdict())
        + contacts(phone.contacts())
        + lastCall(phone.lastCall())
        + phone.findings().stream()
            .map(finding -> "\n" + verdict("Also seen", finding))
            .collect(Collectors.joining());
  }

  private String ladder(List<Why.Event> events) {
    if (events.isEmpty()) {
      return "";
    }
    String far =
        events.stream().anyMatch(event -> event.kind().endsWith("-policy"))
            ? "HSS, PCRF or PCF"
            : "HSS";
    String heading = "%-18s%-" + (WIDTH - 1) + "s%-" + (WIDTH + 2) + "s%s\n";
    return events.stream()
        .skip(all ? 0 : Math.max(0, events.size() - SHOWN))
        .map(
            event ->
                Terminal.safe(time(event.at()) + "  " + ladderLine(event)).stripTrailing() + "\n")
        .collect(Collectors.joining("", heading.formatted("", "Phone", "CSCFs", far), "\n"));
  }

  private static String ladderLine(Why.Event event) {
    String line =
        event.detail().contains(", clear") || !event.kind().endsWith("-phone") ? "-" : "=";
    String label = line + line + " " + event.text() + " ";
    String arrow = label + line.repeat(Math.max(0, WIDTH - 1 - label.length()));
    // The HSS asks RTR and PPR, and answers the rest.
    boolean toHss = event.text().endsWith("R") != event.text().matches("(RT|PP).");
    return switch (event.kind()) {
      case "from-phone" -> "|" + arrow + ">|" + GAP + "| " + event.detail();
      case "to-phone" -> "|<" + arrow + "|" + GAP + "| " + event.detail();
      case "hss" -> "|" + GAP + "|" + (toHss ? arrow + ">" : "<" + arrow) + "| " + event.detail();
      case "to-policy" -> "|" + GAP + "|" + arrow + ">| " + event.detail();
      case "from-policy" -> "|" + GAP + "|<" + arrow + "| " + event.detail();
      case "sa" -> "|" + GAP + padded("* SAs " + event.text()) + "| " + event.detail();
      default -> "|" + GAP + padded("! " + event.text()) + "|";
    };
  }

  private static String padded(String text) {
    return ("%-" + (WIDTH + 1) + "s").formatted(text);
  }

  private static String time(String at) {
    return DateTimeFormatter.ofPattern("MM-dd HH:mm:ss.SSS")
        .format(Instant.parse(at).atZone(ZoneId.systemDefault()));
  }

  /** The verdict says all of a phone's one plain contact. */
  private static String contacts(List<Why.Contact> contacts) {
    if (contacts.size() <= 1 && contacts.stream().allMatch(one -> one.contact().isEmpty())) {
      return "";
    }
    return "Registered contacts:\n"
        + Terminal.table(
            contacts.stream()
                .map(
                    one ->
                        List.of(
                            "  " + SasCommand.user(one.impi(), one.contact()),
                            one.mechanism(),
                            one.address()))
                .toList());
  }

  private static String lastCall(Why.@Nullable LastCall last) {
    return last == null
        ? ""
        : "\n"
            + verdict("Last call, " + time(last.call().started()).substring(0, 14), last.verdict());
  }

  private static String lastMessage(Why.@Nullable LastMessage last) {
    return last == null
        ? ""
        : "\n" + verdict("Last SMS, " + time(last.at()).substring(0, 14), last.verdict());
  }

  private static String verdict(String title, Verdict verdict) {
    String cure =
        verdict.cure().isEmpty() ? "" : Terminal.safe("What to do: " + verdict.cure()) + "\n";
    return Terminal.safe(title + " (" + verdict.code() + "): " + verdict.sentence()) + "\n" + cure;
  }
}
