package org.sallyport.sip.message;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One header line, unfolded, under its full name. It is text until somebody asks for more, and is
 * then parsed once: the result stays with the line in every message that it is copied to. It has no
 * {@code toString}, since it may hold keys.
 */
public final class HeaderField {
  private final String name;
  private final String value;

  // A race only repeats the parsing.
  private @Nullable List<String> entries;
  private @Nullable List<NameAddress> addresses;
  private @Nullable Object parsed;

  /** Reads a header's value into an immutable object. */
  @FunctionalInterface
  public interface Parser<T, E extends Exception> {
    T parse(String value) throws E;
  }

  public HeaderField(String name, String value) {
    if (value.indexOf('\r') >= 0 || value.indexOf('\n') >= 0) {
      throw new IllegalArgumentException("the value of " + name + " holds a line break");
    }
    this.name = name;
    this.value = value;
  }

  /** A line of one entry that has been parsed already. */
  public static HeaderField of(String name, NameAddress entry) {
    HeaderField field = new HeaderField(name, entry.text());
    field.addresses = List.of(entry);
    return field;
  }

  public static HeaderField of(ViaHop via) {
    HeaderField field = new HeaderField("Via", via.toString());
    field.parsed = new Vias(List.of(Optional.of(via)));
    return field;
  }

  public String name() {
    return name;
  }

  public String value() {
    return value;
  }

  public boolean is(String wanted) {
    return name.equalsIgnoreCase(wanted);
  }

  public boolean isAmong(String... names) {
    for (String each : names) {
      if (is(each)) {
        return true;
      }
    }
    return false;
  }

  /** The value as a comma list (RFC 3261 7.3.1). */
  public List<String> entries() {
    List<String> known = entries;
    if (known == null) {
      known = List.copyOf(HeaderLists.split(value, ','));
      entries = known;
    }
    return known;
  }

  /** The value as a list of addresses, as in Contact, Route and P-Asserted-Identity. */
  public List<NameAddress> addresses() {
    List<NameAddress> known = addresses;
    if (known == null) {
      known = entries().stream().map(NameAddress::parse).toList();
      addresses = known;
    }
    return known;
  }

  /** The value as one address, as in From and To. */
  public NameAddress address() {
    return as(NameAddress.class, NameAddress::parse);
  }

  /** The value as entries of Via. One that cannot be read is empty. */
  List<Optional<ViaHop>> vias() {
    return as(Vias.class, text -> new Vias(entries().stream().map(ViaHop::parse).toList())).hops();
  }

  /** The value in the one further form that its header has. */
  public <T, E extends Exception> T as(Class<T> type, Parser<T, E> parser) throws E {
    Object known = parsed;
    if (type.isInstance(known)) {
      return type.cast(known);
    }
    T made = parser.parse(value);
    parsed = made;
    return made;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof HeaderField field
        && name.equals(field.name)
        && value.equals(field.value);
  }

  @Override
  public int hashCode() {
    return 31 * name.hashCode() + value.hashCode();
  }

  private record Vias(List<Optional<ViaHop>> hops) {}
}
