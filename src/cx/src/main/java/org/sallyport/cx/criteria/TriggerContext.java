package org.sallyport.cx.criteria;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What criteria are matched against.
 *
 * @param headers each line, under its full name
 * @param registration present for a REGISTER
 */
public record TriggerContext(
    String method,
    String requestUri,
    List<Map.Entry<String, String>> headers,
    String body,
    SessionCase sessionCase,
    boolean isRegistered,
    Optional<RegistrationType> registration) {

  /** The lines of its session description, which may be one part of the body. */
  Stream<String> sdp() {
    boolean hasSdp =
        headers.stream()
            .filter(header -> header.getKey().equalsIgnoreCase("Content-Type"))
            .map(header -> header.getValue().toLowerCase(Locale.ROOT))
            .anyMatch(type -> type.startsWith("application/sdp") || type.startsWith("multipart/"));
    return hasSdp ? body.lines().filter(line -> line.startsWith("=", 1)) : Stream.empty();
  }
}
