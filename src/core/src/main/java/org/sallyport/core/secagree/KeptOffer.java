package org.sallyport.core.secagree;

import java.util.List;

/**
 * A Security-Client, kept until its challenge is answered. Unauthenticated senders choose what it
 * holds, and as text it takes a tenth of the memory.
 */
public record KeptOffer(String text) {
  public static KeptOffer of(MechanismList offer) {
    return new KeptOffer(offer.toString());
  }

  public MechanismList read() {
    try {
      return text.isEmpty() ? MechanismList.EMPTY : MechanismList.parse(List.of(text));
    } catch (MalformedHeaderException e) {
      throw new IllegalStateException("a list that we wrote cannot be read", e);
    }
  }

  /** The same, without parsing if it is the text of the list that should repeat it. */
  public MechanismList read(MechanismList repetition) {
    return text.equals(repetition.toString()) ? repetition : read();
  }

  /** Whether any entry may name the SPI, chosen or not. */
  public boolean names(Spi spi) {
    return text.contains("=" + spi);
  }
}
