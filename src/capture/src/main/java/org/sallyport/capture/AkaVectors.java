package org.sallyport.capture;

import java.util.HexFormat;
import java.util.Locale;
import java.util.Optional;
import org.sallyport.core.aka.AkaAlgorithm;
import org.sallyport.core.aka.Ck;
import org.sallyport.core.aka.Ik;
import org.sallyport.core.aka.Rand;
import org.sallyport.core.aka.Res;
import org.sallyport.core.aka.SessionKeys;
import org.sallyport.core.aka.Sqn;
import org.sallyport.core.aka.Usim;
import org.sallyport.core.bytes.Octets;
import org.sallyport.core.digest.AkaNonce;
import org.sallyport.core.digest.DigestParameters;
import org.sallyport.core.history.BoundedMap;
import org.sallyport.core.secagree.MalformedHeaderException;

/** CK, IK and XRES by RAND: from the core's own 401s and MAAs, or else from the SIMs. */
final class AkaVectors {
  private static final int MAX_VECTORS = 20_000;

  private final Sims sims;
  private final BoundedMap<Rand, SessionKeys> keys = new BoundedMap<>(MAX_VECTORS);
  private final BoundedMap<Rand, Res> results = new BoundedMap<>(MAX_VECTORS);

  AkaVectors(Sims sims) {
    this.sims = sims;
  }

  static Optional<AkaNonce> nonceOf(DigestParameters challenge) {
    try {
      return challenge.get("algorithm").orElse("").toUpperCase(Locale.ROOT).startsWith("AKA")
          ? Optional.of(AkaNonce.parse(challenge.require("nonce")))
          : Optional.empty();
    } catch (MalformedHeaderException e) {
      return Optional.empty();
    }
  }

  /** The 401 comes after the MAA, and has the keys that the P-CSCF uses (TS 24.229 7.2A.1). */
  void takeFrom(DigestParameters challenge) {
    String ck = challenge.get("ck").orElse("");
    String ik = challenge.get("ik").orElse("");
    if (isKey(ck) && isKey(ik)) {
      SessionKeys both = new SessionKeys(new Ck(Octets.parseHex(ck)), new Ik(Octets.parseHex(ik)));
      nonceOf(challenge).ifPresent(nonce -> put(nonce.rand(), both));
    }
  }

  void put(Rand rand, SessionKeys both) {
    keys.put(rand, both);
  }

  void put(Rand rand, Res xres) {
    results.put(rand, xres);
  }

  Optional<SessionKeys> keys(Rand rand) {
    return keys.get(rand);
  }

  Optional<Res> xres(Rand rand) {
    return results.get(rand);
  }

  /** Runs the challenge on the phone's SIM, if that is known. False if the SIM would reject it. */
  boolean tryOnSim(String impi, AkaNonce nonce) {
    Optional<AkaAlgorithm> sim = sims.of(impi).or(() -> sims.of(Who.userPart(impi)));
    if (sim.isEmpty()) {
      return true;
    }
    Rand rand = nonce.rand();
    if (new Usim(sim.get(), new Sqn(0)).authenticate(rand, nonce.autn())
        instanceof Usim.MacFailure) {
      return false;
    }
    if (keys(rand).isEmpty()) {
      put(rand, new SessionKeys(sim.get().f3(rand), sim.get().f4(rand)));
    }
    if (xres(rand).isEmpty()) {
      put(rand, sim.get().f2(rand));
    }
    return true;
  }

  private static boolean isKey(String digits) {
    return digits.length() == 32 && digits.chars().allMatch(HexFormat::isHexDigit);
  }
}
