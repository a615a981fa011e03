package org.sallyport.sipapp.scscf;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.SipMessage;

/**
 * Which contacts a caller's Accept-Contact and Reject-Contact rule out (RFC 3841 7.2.4). The rest
 * all ring at once, so a mere preference changes nothing.
 */
record CallerPreferences(List<Map<String, String>> accepted, List<Map<String, String>> rejected) {
  /** RFC 3840 9. Every other feature tag begins with a plus sign. */
  private static final Set<String> BASE_TAGS =
      Set.of(
          "audio",
          "automata",
          "class",
          "duplex",
          "data",
          "control",
          "mobility",
          "description",
          "events",
          "priority",
          "methods",
          "schemes",
          "application",
          "video",
          "language",
          "type",
          "isfocus",
          "actor",
          "text",
          "extensions");

  /** RFC 3841 11 asks for a limit. Any further ones are not heeded. */
  private static final int MAX_RULES = 20;

  static CallerPreferences of(SipMessage request) {
    return new CallerPreferences(
        rules(request, "Accept-Contact"), rules(request, "Reject-Contact"));
  }

  private static List<Map<String, String>> rules(SipMessage request, String header) {
    return request.addresses(header).stream()
        .limit(MAX_RULES)
        .map(NameAddress::parameters)
        .toList();
  }

  boolean allow(NameAddress contact) {
    Map<String, String> has = contact.parameters();
    if ((accepted.isEmpty() && rejected.isEmpty()) || tags(has).findAny().isEmpty()) {
      return true;
    }
    return rejected.stream()
            .noneMatch(
                rule ->
                    tags(rule).findAny().isPresent()
                        && declaresAll(has, rule)
                        && matches(has, rule))
        && accepted.stream()
            .filter(rule -> rule.containsKey("require"))
            .allMatch(
                rule ->
                    matches(has, rule)
                        && (!rule.containsKey("explicit") || declaresAll(has, rule)));
  }

  private static Stream<String> tags(Map<String, String> parameters) {
    return parameters.keySet().stream()
        .filter(name -> name.startsWith("+") || BASE_TAGS.contains(name));
  }

  private static boolean declaresAll(Map<String, String> has, Map<String, String> rule) {
    return tags(rule).allMatch(has::containsKey);
  }

  private static boolean matches(Map<String, String> has, Map<String, String> rule) {
    return tags(rule)
        .filter(has::containsKey)
        .allMatch(
            tag ->
                values(rule, tag).stream()
                    .anyMatch(
                        wanted ->
                            values(has, tag).stream()
                                .anyMatch(offered -> overlap(wanted, offered))));
  }

  /** Numeric ranges are not compared, and so rule nobody out. */
  private static boolean overlap(String one, String other) {
    if (one.startsWith("#") || (one.startsWith("!") && other.startsWith("!"))) {
      return true;
    }
    boolean isNegated = one.startsWith("!") || other.startsWith("!");
    return one.replaceFirst("^!", "").equals(other.replaceFirst("^!", "")) != isNegated;
  }

  private static List<String> values(Map<String, String> parameters, String tag) {
    String text =
        parameters
            .getOrDefault(tag, "")
            .replace("\"", "")
            .toLowerCase(Locale.ROOT)
            .replace("%3a", ":");
    return text.isEmpty()
        ? List.of("true")
        : Stream.of(text.split(",")).map(String::strip).toList();
  }
}
