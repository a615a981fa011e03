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

  /** Tells most names apart without a look at their text. */
  private final int lengthAndInitial;

  /** In characters, with the colon, its space and the line's end. */
  final int length;

  /** Whether {@link MessageSyntax} has accepted it, at this node or an earlier one of ours. */
  boolean isChecked;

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
    lengthAndInitial = lengthAndInitial(name);
    length = name.length() + value.length() + 4;
  }

  /** A line of one entry that has been parsed already. */
  public static HeaderField of(String name, NameAddress entry) {
    HeaderField field = new HeaderField(name, entry.text());
    field.addresses = List.of(entry);
    return field;
  }

  public static HeaderField of(ViaHop via) {
    return of("Via", via.toString(), new Vias(List.of(Optional.of(via))));
  }

  public String name() {
    return name;
  }

  public String value() {
    return value;
  }

  public boolean is(String wanted) {
    return lengthAndInitial == lengthAndInitial(wanted) && name.equalsIgnoreCase(wanted);
  }

  private static int lengthAndInitial(String name) {
    return name.isEmpty() ? 0 : name.length() << 16 | name.charAt(0) | 0x20;
  }

  /** A line whose {@link #as further form} is known. */
  public static <T> HeaderField of(String name, String value, T parsed) {
    HeaderField field = new HeaderField(name, value);
    field.parsed = parsed;
    return field;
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
      known = HeaderLists.split(value, ',');
      entries = known;
    }
    return known;
  }

  /** The value as a list of addresses, as in Contact, Route and P-Asserted-Identity. */
  public List<NameAddress> addresses() {
    List<NameAddress> known = addresses;
    if (known == null) {
      known = NameAddress.parse(entries());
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
    if (parsed instanceof Vias known) {
      return known.hops();
    }
    List<Optional<ViaHop>> hops =
        entries().size() == 1
            ? List.of(ViaHop.parse(entries().get(0)))
            : entries().stream().map(ViaHop::parse).toList();
    parsed = new Vias(hops);
    return hops;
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
