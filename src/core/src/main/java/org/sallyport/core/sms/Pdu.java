package org.sallyport.core.sms;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Octets that may hold a message's text, and so are never printed. */
public final class Pdu {
  public static final Pdu EMPTY = new Pdu(new byte[0]);

  private final byte[] octets;

  public Pdu(byte[] octets) {
    this.octets = octets.clone();
  }

  public static Pdu of(int... octets) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Arrays.stream(octets).forEach(out::write);
    return new Pdu(out.toByteArray());
  }

  public Pdu then(Pdu... more) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.writeBytes(octets);
    Arrays.stream(more).forEach(next -> out.writeBytes(next.octets));
    return new Pdu(out.toByteArray());
  }

  /** Behind an octet that gives its length. */
  Pdu withLength() {
    return of(octets.length).then(this);
  }

  public int length() {
    return octets.length;
  }

  public int at(int index) {
    return octets[index] & 0xFF;
  }

  public byte[] octets() {
    return octets.clone();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Pdu same && Arrays.equals(octets, same.octets);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(octets);
  }

  @Override
  public String toString() {
    return "Pdu[" + octets.length + " octets]";
  }
}
