package org.sallyport.hss.subscriber;

import java.util.Optional;
import java.util.Set;
import org.sallyport.core.aka.Amf;
import org.sallyport.core.aka.K;
import org.sallyport.core.aka.Opc;
import org.sallyport.core.aka.Sqn;

/**
 * One subscriber as an operator provisions it.
 *
 * @param sqn the last one used, as far as the file knows
 * @param hashes stand in for a password that is no longer known
 * @param earlyIms whether the subscriber may use it
 * @param unstated what the file is silent on. It has a new subscriber's default here; a known
 *     subscriber keeps what is stored.
 */
public record Subscription(
    FilePosition place,
    Identities identities,
    SimKind sim,
    Optional<K> k,
    Optional<Opc> opc,
    Amf amf,
    Sqn sqn,
    Optional<Password> password,
    Optional<PasswordHashes> hashes,
    boolean earlyIms,
    Set<Part> unstated) {

  /** What a file may leave out. */
  public enum Part {
    MSISDN,
    IMPI,
    IMPU,
    SIM,
    KEYS,
    AMF,
    PASSWORD,
    EARLY_IMS
  }

  /** Whether the SIM does AKA, and a key that its algorithm needs is missing. */
  public boolean lacksKeys() {
    return (sim.doesAka() && k.isEmpty()) || (sim == SimKind.MILENAGE && opc.isEmpty());
  }
}
