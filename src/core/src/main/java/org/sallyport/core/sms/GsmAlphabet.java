package org.sallyport.core.sms;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/** The default alphabet and its extension table (TS 23.038 6.2.1), packed as in 6.1.2.1. */
final class GsmAlphabet {
  private static final int ESCAPE = 0x1B;
  private static final String BASIC =
      "@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞ ÆæßÉ !\"#¤%&'()*+,-./0123456789:;<=>?"
          + "¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà";
  private static final String EXTENDED = "\f^{}\\[~]|€";
  private static final int[] EXTENDED_CODES = {
    0x0A, 0x14, 0x28, 0x29, 0x2F, 0x3C, 0x3D, 0x3E, 0x40, 0x65
  };

  private GsmAlphabet() {}

  /** Empty if the alphabet lacks one of the characters. */
  static Optional<int[]> septets(String text) {
    IntStream.Builder septets = IntStream.builder();
    for (int i = 0; i < text.length(); i++) {
      char character = text.charAt(i);
      if (BASIC.indexOf(character) >= 0) {
        septets.add(BASIC.lastIndexOf(character));
      } else if (EXTENDED.indexOf(character) >= 0) {
        septets.add(ESCAPE).add(EXTENDED_CODES[EXTENDED.indexOf(character)]);
      } else {
        return Optional.empty();
      }
    }
    return Optional.of(septets.build().toArray());
  }

  /**
   * @param skipped how many septets at the start are left zero, for a header
   */
  static byte[] pack(int[] septets, int skipped) {
    byte[] packed = new byte[((skipped + septets.length) * 7 + 7) / 8];
    for (int bit = 0; bit < septets.length * 7; bit++) {
      int place = skipped * 7 + bit;
      packed[place / 8] |= (byte) (((septets[bit / 7] >> (bit % 7)) & 1) << (place % 8));
    }
    return packed;
  }

  static String unpack(Pdu packed, int from, int to) {
    StringBuilder text = new StringBuilder();
    boolean isEscaped = false;
    for (int i = from; i < to; i++) {
      int low = i * 7 / 8;
      int pair = packed.at(low) | (low + 1 < packed.length() ? packed.at(low + 1) << 8 : 0);
      int septet = (pair >> (i * 7 % 8)) & 0x7F;
      if (isEscaped) {
        text.append(extended(septet));
      } else if (septet != ESCAPE) {
        text.append(BASIC.charAt(septet));
      }
      isEscaped = !isEscaped && septet == ESCAPE;
    }
    return text.toString();
  }

  private static char extended(int septet) {
    int index = Arrays.binarySearch(EXTENDED_CODES, septet);
    return index >= 0 ? EXTENDED.charAt(index) : BASIC.charAt(septet);
  }
}
