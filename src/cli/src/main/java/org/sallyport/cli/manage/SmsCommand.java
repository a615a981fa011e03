package org.sallyport.cli.manage;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.sallyport.api.Sms;
import org.sallyport.api.Terminal;
import org.sallyport.cli.DataOption;
import org.sallyport.cli.Failure;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sallyport sms}. */
@Command(name = "sms", description = "Sends short messages to phones, and lists them.")
public final class SmsCommand {
  private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss");
  private static final int MAX_INPUT = 1 << 16;

  @Command(name = "send", description = "Sends a text. It returns once the message is stored.")
  void send(
      @Mixin DataOption data,
      @Mixin Listing listing,
      @Option(
              names = "--from",
              paramLabel = "SENDER",
              defaultValue = "",
              description =
                  "A number, or a name of up to 11 letters. By default it is sms-centre-number.")
          String from,
      @Parameters(
              paramLabel = "TO",
              description = "A subscriber's number, as a phone would dial it.")
          String to,
      @Parameters(
              paramLabel = "TEXT",
              description = "The text, or - to read it from standard input.")
          String text)
      throws IOException {
    String given =
        text.equals("-")
            ? new String(System.in.readNBytes(MAX_INPUT), StandardCharsets.UTF_8)
                .replace("\ufeff", "")
                .replace("\r\n", "\n")
                .stripTrailing()
            : text;
    if (given.contains("\ufffd") || given.contains("\0")) {
      throw new Failure("The text is not in UTF-8. Set LANG=C.UTF-8, or save the input as that.");
    }
    List<Sms> parts = data.api().sendSms(to, from, given.getBytes(StandardCharsets.UTF_8));
    listing.print(
        parts,
        () ->
            "Stored for "
                + parts.get(0).to()
                + (parts.size() > 1 ? ", in " + parts.size() + " parts" : "")
                + ". See its fate with: sallyport sms list\n");
  }

  @Command(name = "list", description = "Lists the latest messages, newest first.")
  void list(
      @Mixin DataOption data,
      @Mixin Listing listing,
      @Option(names = "--with-text", description = "Shows their texts too. This is logged.")
          boolean withText,
      @Option(
              names = "--limit",
              paramLabel = "N",
              defaultValue = "100",
              description = "How many, 100 by default.")
          int limit,
      @Parameters(
              paramLabel = "WHO",
              arity = "0..1",
              defaultValue = "",
              description = "Only those from or to this subscriber.")
          String who) {
    List<Sms> all = data.api().sms(who, limit, withText);
    listing.print(all, () -> all.isEmpty() ? "There are no messages.\n" : table(all, withText));
  }

  private static String table(List<Sms> all, boolean withText) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("SUBMITTED", "FROM", "TO", "PART", "STATE", withText ? "TEXT" : "WHY"));
    for (Sms one : all) {
      rows.add(
          List.of(
              TIME.format(Instant.parse(one.submitted()).atZone(ZoneId.systemDefault())),
              one.from(),
              one.to(),
              one.part().isEmpty() ? "-" : one.part(),
              one.state(),
              withText ? Objects.requireNonNullElse(one.text(), "(8-bit data)") : one.detail()));
    }
    return Terminal.table(rows);
  }
}
