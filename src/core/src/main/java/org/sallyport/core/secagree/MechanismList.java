package org.sallyport.core.secagree;

import java.util.ArrayList;
import java.util.List;

/**
 * The value of Security-Client, Security-Server or Security-Verify. Lists are equal when they have
 * equal entries in the same order, however they were spaced, cased or split (RFC 3329 2.3.1).
 */
public record MechanismList(List<Mechanism> entries) {
  /** Far above any phone: Annex H has twelve pairs and two modes. */
  public static final int MAX_ENTRIES = 64;

  public static final MechanismList EMPTY = new MechanismList(List.of());

  public MechanismList {
    entries = List.copyOf(entries);
  }

  /** Reads all lines of one header; no lines give the empty list. */
  public static MechanismList parse(List<String> lines) throws MalformedHeaderException {
    List<Mechanism> entries = new ArrayList<>();
    for (String line : lines) {
      entries.addAll(new MechanismParser(line).mechanisms());
    }
    if (entries.size() > MAX_ENTRIES) {
      throw new MalformedHeaderException("it has more than " + MAX_ENTRIES + " entries");
    }
    return new MechanismList(entries);
  }

  public boolean isEmpty() {
    return entries.isEmpty();
  }

  /** Without the entries on media security. */
  public MechanismList signalling() {
    List<Mechanism> rest = new ArrayList<>(entries);
    return rest.removeIf(Mechanism::isMediasec) ? new MechanismList(rest) : this;
  }

  /** The {@code ipsec-3gpp} entries that we understand, in order. */
  public List<IpsecOffer> ipsecOffers() throws MalformedHeaderException {
    List<IpsecOffer> offers = new ArrayList<>();
    for (Mechanism entry : entries) {
      IpsecOffer.of(entry).ifPresent(offers::add);
    }
    return offers;
  }

  @Override
  public String toString() {
    StringBuilder text = new StringBuilder(128 * entries.size());
    for (Mechanism entry : entries) {
      entry.print(text.append(text.isEmpty() ? "" : ","));
    }
    return text.toString();
  }
}
