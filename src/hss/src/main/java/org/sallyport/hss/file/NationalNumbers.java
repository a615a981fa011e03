package org.sallyport.hss.file;

import java.util.Optional;
import java.util.regex.Pattern;
import org.sallyport.core.identity.Msisdn;
import org.sallyport.hss.subscriber.FilePosition;

/** Counts the numbers that cannot be international. They are stored as they are written. */
final class NationalNumbers {
  /** The shortest in use are a country code of three digits and four more. */
  private static final int FEWEST_DIGITS = 7;

  /** An area code in brackets, with no country code before it. */
  private static final Pattern AREA_CODE = Pattern.compile("['=\"]*\\([0-9]+\\)");

  private int count;
  private FilePosition firstPlace = FilePosition.WHOLE_FILE;
  private String first = "";

  /** No country code begins with 0 (E.164). */
  void check(String cell, Msisdn number, FilePosition place) {
    String cause;
    if (number.digits().startsWith("00")) {
      cause = "begins with 00. Write + in its place";
    } else if (number.digits().startsWith("0")) {
      cause = "begins with 0. Write the country code in its place";
    } else if (number.digits().length() < FEWEST_DIGITS) {
      cause =
          "has fewer than "
              + FEWEST_DIGITS
              + " digits. Unless it is meant as a short number, add the country and area codes";
    } else if (AREA_CODE.matcher(cell).lookingAt()) {
      cause = "begins with an area code. Write the country code before it";
    } else {
      return;
    }
    if (count++ == 0) {
      firstPlace = place;
      first = "becomes %s, but %s.".formatted(number.telImpu(), cause);
    }
  }

  Optional<String> warning() {
    return count == 0
        ? Optional.empty()
        : Optional.of(
            "%d of the numbers cannot be international, and a call must dial the same digits. The first, on %s, %s"
                .formatted(count, firstPlace, first));
  }

  /** The same for a form. */
  Optional<String> warningOfOne() {
    return count == 0 ? Optional.empty() : Optional.of("The number " + first);
  }
}
