package org.sallyport.sip.message;

import java.util.Map;
import java.util.Optional;

/**
 * One entry of From, To, Contact, Route, Path and their like: a URI and the header's parameters.
 */
public record NameAddress(String uri, Map<String, String> parameters) {
  public static NameAddress parse(String entry) {
    int open = HeaderLists.indexOutsideQuotes(entry, '<', 0);
    int close = open < 0 ? -1 : entry.indexOf('>', open);
    if (close >= 0) {
      return new NameAddress(
          entry.substring(open + 1, close).strip(),
          HeaderLists.parameters(entry.substring(close + 1)));
    }
    String[] parts = entry.split(";", 2);
    return new NameAddress(
        parts[0].strip(), HeaderLists.parameters(parts.length == 2 ? parts[1] : ""));
  }

  public static NameAddress of(String uri) {
    return new NameAddress(uri, Map.of());
  }

  public Optional<String> parameter(String name) {
    return Optional.ofNullable(parameters.get(name));
  }

  public Optional<SipUri> sipUri() {
    return SipUri.parse(uri);
  }

  @Override
  public String toString() {
    return "<" + uri + ">" + HeaderLists.join(parameters);
  }
}
