package org.sallyport.sip.message;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds a body by its type, also as one part of several (RFC 5621 3). */
public final class BodyParts {
  private static final Pattern BLANK_LINE = Pattern.compile("\r?\n\r?\n");
  private static final Pattern CONTENT_TYPE = Pattern.compile("(?im)^(?:content-type|c)\\s*:(.*)");
  private static final int MAX_DEPTH = 2;

  private BodyParts() {}

  /** The first one, unless it is empty. */
  public static Optional<byte[]> ofType(SipMessage message, String wanted) {
    if (message.bodyLength() == 0) {
      return Optional.empty();
    }
    String body = new String(message.body(), StandardCharsets.ISO_8859_1);
    return find(message.first("Content-Type").orElse(""), body, wanted, 0)
        .map(part -> part.getBytes(StandardCharsets.ISO_8859_1));
  }

  private static Optional<String> find(String contentType, String body, String wanted, int depth) {
    String[] halves = contentType.split(";", 2);
    String type = halves[0].strip();
    if (type.equalsIgnoreCase(wanted)) {
      return Optional.of(body).filter(text -> !text.isBlank());
    }
    String boundary =
        HeaderLists.parameters(halves.length == 2 ? halves[1] : "", 0)
            .getOrDefault("boundary", "")
            .replace("\"", "");
    if (!type.regionMatches(true, 0, "multipart/", 0, 10)
        || boundary.isEmpty()
        || depth == MAX_DEPTH) {
      return Optional.empty();
    }
    // The line break before a delimiter belongs to it (RFC 2046 5.1.1).
    List<String> parts = List.of(("\n" + body).split("\r?\n--" + Pattern.quote(boundary), -1));
    return parts.stream()
        .skip(1)
        .takeWhile(part -> !part.startsWith("--"))
        .flatMap(part -> findInPart(part, wanted, depth).stream())
        .findFirst();
  }

  private static Optional<String> findInPart(String part, String wanted, int depth) {
    String[] halves = BLANK_LINE.split(part, 2);
    Matcher type = CONTENT_TYPE.matcher(halves[0]);
    return halves.length == 2 && type.find()
        ? find(type.group(1), halves[1], wanted, depth + 1)
        : Optional.empty();
  }
}
