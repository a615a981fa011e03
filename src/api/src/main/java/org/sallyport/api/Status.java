package org.sallyport.api;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * How the server is doing.
 *
 * @param ready whether a phone can register now
 * @param serving for each of its roles and for the database, whether it serves
 * @param cluster for each named node, the roles that it serves in now
 * @param refusals how often each reason code has occurred since the start
 */
public record Status(
    boolean ready,
    Map<String, Boolean> serving,
    Map<String, List<String>> cluster,
    String domain,
    List<String> listen,
    Backend backend,
    long subscribers,
    long registrations,
    long saSets,
    Map<String, Long> refusals) {
  /** The roles that keep the server from being ready, for a sentence. */
  public String notServing() {
    return serving.entrySet().stream()
        .filter(role -> !role.getValue())
        .map(Map.Entry::getKey)
        .collect(Collectors.joining(", "));
  }

  /** Who does ESP, and why it was chosen. */
  public record Backend(String name, String why) {}
}
