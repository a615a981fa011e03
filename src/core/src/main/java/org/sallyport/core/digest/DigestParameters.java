package org.sallyport.core.digest;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.secagree.MalformedHeaderException;
import org.sallyport.core.text.HeaderParameters;
import org.sallyport.core.text.Token;

/**
 * The value of an Authorization or WWW-Authenticate header with the Digest scheme. It is immutable,
 * and keeps order, quoting and unknown parameters. Names are compared and printed in lower case.
 */
public final class DigestParameters {
  /** Start here to build a value. */
  public static final DigestParameters EMPTY = new DigestParameters(HeaderParameters.none());

  private static final String SCHEME = "Digest ";
  private static final Set<String> HIDDEN = Set.of("ck", "ik", "response");

  record Value(String text, boolean quoted) {
    void print(StringBuilder out) {
      if (quoted) {
        out.append('"').append(text.replace("\\", "\\\\").replace("\"", "\\\"")).append('"');
      } else {
        out.append(text);
      }
    }
  }

  private final HeaderParameters<Value> values;

  private DigestParameters(HeaderParameters<Value> values) {
    this.values = values;
  }

  /** Reads a header value, from the word Digest on. */
  public static DigestParameters parse(String headerValue) throws MalformedHeaderException {
    return new DigestParameters(new DigestParser(headerValue).parse());
  }

  /** The value without its quotes; it may be the empty string. */
  public Optional<String> get(String name) {
    return Optional.ofNullable(values.get(key(name))).map(Value::text);
  }

  public String require(String name) throws MalformedHeaderException {
    return get(name)
        .orElseThrow(() -> new MalformedHeaderException("the parameter " + name + " is missing"));
  }

  public boolean has(String name) {
    return values.containsKey(key(name));
  }

  public List<String> names() {
    return List.copyOf(values.keySet());
  }

  /** Sets a quoted parameter, in its old place or else last. */
  public DigestParameters with(String name, String text) {
    if (DigestParser.hasControl(text)) {
      throw new IllegalArgumentException("the value of " + name + " holds a control character");
    }
    return with(name, new Value(text, true));
  }

  private DigestParameters with(String name, Value value) {
    if (!Token.is(name)) {
      throw new IllegalArgumentException("a parameter's name must be a token");
    }
    return new DigestParameters(values.with(key(name), value));
  }

  /** Sets an unquoted parameter: algorithm, nc, stale, and qop in credentials. */
  public DigestParameters withToken(String name, String token) {
    if (!Token.is(token)) {
      throw new IllegalArgumentException("the value of " + name + " is not a token");
    }
    return with(name, new Value(token, false));
  }

  public DigestParameters without(String... names) {
    HeaderParameters<Value> changed = values;
    for (String name : names) {
      changed = changed.without(key(name));
    }
    return new DigestParameters(changed);
  }

  /** The text for the header. It shows ck and ik, so never log it. */
  public String headerValue() {
    return print(Set.of());
  }

  private static String key(String name) {
    return name.toLowerCase(Locale.ROOT);
  }

  private String print(Set<String> hidden) {
    StringBuilder text = new StringBuilder(384).append(SCHEME);
    values.forEach(
        (name, value) -> {
          text.append(text.length() > SCHEME.length() ? ", " : "").append(name).append('=');
          if (hidden.contains(name)) {
            text.append("...");
          } else {
            value.print(text);
          }
        });
    return text.toString();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof DigestParameters that && values.equals(that.values);
  }

  @Override
  public int hashCode() {
    return values.hashCode();
  }

  /** For logs: without ck, ik and response. */
  @Override
  public String toString() {
    return print(HIDDEN);
  }
}
