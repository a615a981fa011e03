package org.sallyport.diameter;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jdiameter.api.Avp;
import org.jdiameter.api.AvpDataException;
import org.jdiameter.api.AvpSet;
import org.jdiameter.client.impl.parser.MessageParser;

/** Typed access to a set of AVPs. What cannot be read throws {@link BadMessageException}. */
public final class Avps {
  private record Header(int code, long vendor, boolean isMandatory) implements AvpType {}

  private final AvpSet set;
  private final Function<AvpSet, Avps> openGroup;

  Avps(AvpSet set) {
    this(set, Avps::new);
  }

  private Avps(AvpSet set, Function<AvpSet, Avps> openGroup) {
    this.set = set;
    this.openGroup = openGroup;
  }

  /**
   * Refuses an unknown AVP with the M bit, here and in each group that is opened (RFC 6733 4.1).
   */
  static Avps ofRequest(AvpSet set, Application<?> application) {
    for (Avp avp : set) {
      long vendor = avp.getVendorId();
      int code = avp.getCode();
      if (avp.isMandatory()
          && !BaseAvp.defines(vendor, code)
          && !application.defines(vendor, code)) {
        throw failed(
            Result.AVP_UNSUPPORTED,
            "the AVP "
                + Integer.toUnsignedString(code)
                + " of vendor "
                + vendor
                + " is unknown, and has the M bit",
            avp);
      }
    }
    return new Avps(set, group -> ofRequest(group, application));
  }

  /** Those of a message as it is on the wire. Empty if it is malformed. */
  public static Optional<Avps> ofMessage(byte[] message) {
    try {
      return Optional.of(new Avps(new MessageParser().createMessage(message).getAvps()));
    } catch (AvpDataException | RuntimeException e) {
      return Optional.empty();
    }
  }

  /** A set that belongs to no message. */
  public static Avps empty() {
    return new Avps(new MessageParser().createEmptyMessage(0, 0).getAvps());
  }

  public Avps put(AvpType avp, byte[] value) {
    set.addAvp(avp.code(), value, avp.vendor(), avp.isMandatory(), false);
    return this;
  }

  public Avps put(AvpType avp, String text) {
    return put(avp, text.getBytes(StandardCharsets.UTF_8));
  }

  /** An Unsigned32 or Enumerated. */
  public Avps put(AvpType avp, long number) {
    return put(avp, ByteBuffer.allocate(Integer.BYTES).putInt((int) number).array());
  }

  void replace(AvpType avp, String text) {
    set.removeAvp(avp.code(), avp.vendor());
    put(avp, text);
  }

  /** Returns the new group. */
  public Avps putGroup(AvpType avp) {
    return new Avps(set.addGroupedAvp(avp.code(), avp.vendor(), avp.isMandatory(), false));
  }

  public <T> List<T> all(AvpType wanted, Function<byte[], T> reader) {
    return each(wanted, avp -> reader.apply(avp.getRaw()));
  }

  public <T> Optional<T> find(AvpType avp, Function<byte[], T> reader) {
    List<T> all = all(avp, reader);
    return all.isEmpty() ? Optional.empty() : Optional.of(all.get(0));
  }

  public <T> T get(AvpType avp, Function<byte[], T> reader) {
    return find(avp, reader).orElseThrow(() -> BadMessageException.missing(avp));
  }

  public List<Avps> groups(AvpType wanted) {
    return each(wanted, avp -> openGroup.apply(avp.getGrouped()));
  }

  public Avps group(AvpType avp) {
    return groups(avp).stream().findFirst().orElseThrow(() -> BadMessageException.missing(avp));
  }

  public static String text(byte[] value) {
    return new String(value, StandardCharsets.UTF_8);
  }

  public static long number(byte[] value) {
    return Integer.toUnsignedLong(ByteBuffer.wrap(exactly(Integer.BYTES, value)).getInt());
  }

  public static byte[] exactly(int length, byte[] value) {
    if (value.length != length) {
      throw new IllegalArgumentException("it has " + value.length + " octets, not " + length);
    }
    return value;
  }

  /** Reads an Enumerated whose values are the ordinals of the constants. */
  public static <E extends Enum<E>> Function<byte[], E> oneOf(E[] constants) {
    return value -> {
      if (number(value) >= constants.length) {
        throw new IllegalArgumentException(number(value) + " is not a value that we know");
      }
      return constants[(int) number(value)];
    };
  }

  private interface Reader<T> {
    T read(Avp avp) throws AvpDataException;
  }

  private <T> List<T> each(AvpType wanted, Reader<T> reader) {
    List<T> found = new ArrayList<>(1);
    for (int i = 0; i < set.size(); i++) {
      Avp avp = set.getAvpByIndex(i);
      if (avp.getCode() == wanted.code() && avp.getVendorId() == wanted.vendor()) {
        try {
          found.add(reader.read(avp));
        } catch (AvpDataException | NegativeArraySizeException e) {
          // jDiameter throws the latter for a member that is shorter than its own header.
          throw failed(Result.INVALID_AVP_VALUE, wanted + " is malformed", avp);
        } catch (IllegalArgumentException e) {
          throw failed(Result.INVALID_AVP_VALUE, wanted + " is not valid: " + e.getMessage(), avp);
        }
      }
    }
    return found;
  }

  private static BadMessageException failed(Result result, String message, Avp avp) {
    return new BadMessageException(
        result,
        message,
        new Header(avp.getCode(), avp.getVendorId(), avp.isMandatory()),
        avp.getRawData());
  }
}
