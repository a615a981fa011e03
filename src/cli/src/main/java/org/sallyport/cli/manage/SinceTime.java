package org.sallyport.cli.manage;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.time.temporal.TemporalAccessor;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads a time as people type it: a span before now, a local date or time, or ISO 8601. */
final class SinceTime implements ITypeConverter<Instant> {
  private static final Pattern SPAN = Pattern.compile("([0-9]{1,6}) ?([smhd])");

  @Override
  public Instant convert(String text) {
    return parse(text, ZonedDateTime.now(ZoneId.systemDefault()));
  }

  static Instant parse(String text, ZonedDateTime now) {
    Matcher span = SPAN.matcher(text.strip());
    if (span.matches()) {
      String unit = span.group(2);
      return now.toInstant()
          .minus(
              Duration.parse(
                  unit.equals("d") ? "P" + span.group(1) + "D" : "PT" + span.group(1) + unit));
    }
    String iso = text.strip().replaceFirst(" ", "T");
    try {
      if (!iso.contains("T")) {
        return LocalDate.parse(iso).atStartOfDay(now.getZone()).toInstant();
      }
      TemporalAccessor time =
          DateTimeFormatter.ISO_DATE_TIME.parseBest(iso, ZonedDateTime::from, LocalDateTime::from);
      return (time instanceof LocalDateTime local
              ? local.atZone(now.getZone())
              : ZonedDateTime.from(time))
          .toInstant();
    } catch (DateTimeParseException e) {
      throw new TypeConversionException(
          "use a span such as 30m, 2h or 7d, or a time such as 2026-01-31 or '2026-01-31 18:00'");
    }
  }
}
