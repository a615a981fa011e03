package org.sallyport.core.sms;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The content of one message, as it is relayed (TS 23.040 9.2.3.24).
 *
 * @param coding TP-DCS (TS 23.038 4)
 * @param length TP-UDL: septets for the GSM alphabet, or else octets
 */
public record UserData(int coding, boolean hasHeader, int length, Pdu data) {
  static final int HEADER_BIT = 0x40;

  private static final int GSM = 0x00;
  private static final int OCTETS = 0x04;
  private static final int UCS2 = 0x08;
  private static final int MAX_OCTETS = 140;
  private static final int MAX_SEPTETS = 160;
  private static final int PART_HEADER_OCTETS = 6;
  private static final int PART_HEADER_SEPTETS = 7;

  /** One of the parts of a long message (9.2.3.24.1). The index counts from 1. */
  public record Part(int reference, int total, int index) {}

  public static UserData binary(byte[] octets) {
    return new UserData(OCTETS, false, octets.length, new Pdu(octets));
  }

  /**
   * In the GSM alphabet if that has all its characters. No character is split between two parts.
   *
   * @param reference ties the parts together
   */
  public static List<UserData> split(String text, int reference) {
    boolean isGsm = GsmAlphabet.septets(text).isPresent();
    if (size(text, isGsm) <= (isGsm ? MAX_SEPTETS : MAX_OCTETS)) {
      return List.of(encode(text, isGsm, Pdu.EMPTY));
    }
    int room = isGsm ? MAX_SEPTETS - PART_HEADER_SEPTETS : MAX_OCTETS - PART_HEADER_OCTETS;
    List<StringBuilder> pieces = new ArrayList<>();
    int used = room;
    for (int point : text.codePoints().toArray()) {
      int size = size(Character.toString(point), isGsm);
      if (used + size > room) {
        pieces.add(new StringBuilder());
        used = 0;
      }
      pieces.get(pieces.size() - 1).appendCodePoint(point);
      used += size;
    }
    List<UserData> parts = new ArrayList<>();
    for (StringBuilder piece : pieces) {
      parts.add(
          encode(
              piece.toString(),
              isGsm,
              Pdu.of(5, 0, 3, reference, pieces.size(), parts.size() + 1)));
    }
    return parts;
  }

  private static int size(String text, boolean isGsm) {
    return isGsm ? GsmAlphabet.septets(text).orElseThrow().length : 2 * text.length();
  }

  private static UserData encode(String text, boolean isGsm, Pdu header) {
    boolean hasHeader = header.length() > 0;
    if (!isGsm) {
      Pdu data = header.then(new Pdu(text.getBytes(StandardCharsets.UTF_16BE)));
      return new UserData(UCS2, hasHeader, data.length(), data);
    }
    int skipped = hasHeader ? PART_HEADER_SEPTETS : 0;
    int[] septets = GsmAlphabet.septets(text).orElseThrow();
    byte[] packed = GsmAlphabet.pack(septets, skipped);
    System.arraycopy(header.octets(), 0, packed, 0, header.length());
    return new UserData(GSM, hasHeader, skipped + septets.length, new Pdu(packed));
  }

  static UserData read(PduReader in, int firstOctet, int coding) throws MalformedPduException {
    int length = in.octet("TP-UDL");
    int octets = alphabet(coding) == GSM ? (length * 7 + 7) / 8 : length;
    if (octets > MAX_OCTETS) {
      throw new MalformedPduException("TP-UDL is more than a message holds");
    }
    UserData read =
        new UserData(coding, (firstOctet & HEADER_BIT) != 0, length, in.take(octets, "TP-UD"));
    if (read.hasHeader && (octets == 0 || read.headerOctets() > octets)) {
      throw new MalformedPduException("the header is longer than TP-UD");
    }
    return read;
  }

  /** Compressed text counts as octets, and a reserved coding as the GSM alphabet. */
  private static int alphabet(int coding) {
    int group = coding >> 4;
    if (group < 8) {
      return (coding & 0x20) != 0 ? OCTETS : (coding & 0x0C) % 0x0C;
    }
    return switch (group) {
      case 0xE -> UCS2;
      case 0xF -> coding & OCTETS;
      default -> GSM;
    };
  }

  Pdu encoded() {
    return Pdu.of(length).then(data);
  }

  int headerBit() {
    return hasHeader ? HEADER_BIT : 0;
  }

  private int headerOctets() {
    return hasHeader ? 1 + data.at(0) : 0;
  }

  /** Empty for 8-bit data. A phone may split a surrogate pair, so halves are kept. */
  public Optional<String> text() {
    if (alphabet(coding) == GSM) {
      return Optional.of(GsmAlphabet.unpack(data, (headerOctets() * 8 + 6) / 7, length));
    }
    StringBuilder text = new StringBuilder();
    for (int i = headerOctets(); i + 1 < length; i += 2) {
      text.append((char) (data.at(i) << 8 | data.at(i + 1)));
    }
    return Optional.of(text.toString()).filter(any -> alphabet(coding) == UCS2);
  }

  public Optional<Part> part() {
    for (int at = 1; at + 1 < headerOctets(); at += 2 + data.at(at + 1)) {
      int size = data.at(at + 1);
      int last = at + 1 + size;
      boolean isShort = data.at(at) == 0 && size == 3;
      if (last < headerOctets() && (isShort || (data.at(at) == 8 && size == 4))) {
        int reference = data.at(last - 2) | (isShort ? 0 : data.at(last - 3) << 8);
        return Optional.of(new Part(reference, data.at(last - 1), data.at(last)))
            .filter(part -> part.index >= 1 && part.index <= part.total);
      }
    }
    return Optional.empty();
  }
}
