package org.sallyport.sip.message;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.identity.Impu;

/**
 * One entry of From, To, Contact, Route, Path and their like: a URI and the header's parameters.
 */
@SuppressWarnings("NullableOptional") // Null is "not yet parsed".
public final class NameAddress {
  private final String text;
  private final String uri;
  private final Map<String, String> parameters;

  // Each is worked out on first use. A race only repeats that.
  private @Nullable Optional<SipUri> sipUri;
  private @Nullable Optional<Impu> identity;

  /** Without a display name. */
  public NameAddress(String uri, Map<String, String> parameters) {
    this("<" + uri + ">" + HeaderLists.join(parameters), uri, parameters);
  }

  private NameAddress(String text, String uri, Map<String, String> parameters) {
    this.text = text;
    this.uri = uri;
    this.parameters = parameters;
  }

  /** Takes any text. {@link MessageSyntax} refuses what is no address. */
  public static NameAddress parse(String entry) {
    int open = HeaderLists.indexOutsideQuotes(entry, '<', 0);
    int close = open < 0 ? -1 : entry.indexOf('>', open);
    if (close >= 0) {
      return new NameAddress(
          entry,
          entry.substring(open + 1, close).strip(),
          HeaderLists.parameters(entry, close + 1));
    }
    String[] parts = entry.split(";", 2);
    return new NameAddress(
        entry, parts[0].strip(), HeaderLists.parameters(parts.length == 2 ? parts[1] : "", 0));
  }

  public static List<NameAddress> parse(List<String> entries) {
    return entries.size() == 1
        ? List.of(parse(entries.get(0)))
        : entries.stream().map(NameAddress::parse).toList();
  }

  /** The entry as it was written. */
  public String text() {
    return text;
  }

  /** As it was written, with any quotes. Empty if there is none. */
  public String displayName() {
    return text.substring(0, Math.max(0, HeaderLists.indexOutsideQuotes(text, '<', 0))).strip();
  }

  public String uri() {
    return uri;
  }

  public Map<String, String> parameters() {
    return parameters;
  }

  public Optional<String> parameter(String name) {
    return Optional.ofNullable(parameters.get(name));
  }

  public Optional<SipUri> sipUri() {
    Optional<SipUri> known = sipUri;
    if (known == null) {
      known = SipUri.parse(uri);
      sipUri = known;
    }
    return known;
  }

  /** Empty if the URI cannot be a public identity. */
  public Optional<Impu> identity() {
    Optional<Impu> known = identity;
    if (known == null) {
      known = Impu.tryParse(uri);
      identity = known;
    }
    return known;
  }

  @Override
  public String toString() {
    return text;
  }
}
