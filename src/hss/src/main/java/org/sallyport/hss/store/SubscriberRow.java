package org.sallyport.hss.store;

import jakarta.persistence.Column;
import jakarta.persistence.Embedded;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.io.ByteArrayOutputStream;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.aka.AkaAlgorithm;
import org.sallyport.core.aka.Amf;
import org.sallyport.core.aka.K;
import org.sallyport.core.aka.Milenage;
import org.sallyport.core.aka.Opc;
import org.sallyport.core.aka.Sqn;
import org.sallyport.core.aka.XorAlgorithm;
import org.sallyport.core.bytes.Octets;
import org.sallyport.core.digest.DigestHash;
import org.sallyport.core.digest.Ha1;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.identity.Imsi;
import org.sallyport.core.identity.Msisdn;
import org.sallyport.cx.AuthData;
import org.sallyport.cx.BearerAddress;
import org.sallyport.hss.subscriber.Bearer;
import org.sallyport.hss.subscriber.FilePosition;
import org.sallyport.hss.subscriber.Identities;
import org.sallyport.hss.subscriber.PasswordHashes;
import org.sallyport.hss.subscriber.SimKind;
import org.sallyport.hss.subscriber.SubscriberSummary;
import org.sallyport.hss.subscriber.Subscription;
import org.sallyport.state.store.Sealer;

/** One subscriber: identities, sealed secrets, sequence number, bearer and registration. */
@Entity
@Table(name = "subscriber")
public class SubscriberRow {
  private static final int KEY_OCTETS = 16;
  private static final int MD5_OCTETS = 16;

  @Id private String imsi;
  private @Nullable String msisdn;
  private @Nullable String impi;
  private @Nullable String impu;

  @Enumerated(EnumType.STRING)
  private SimKind auth = SimKind.NONE;

  private String amf = "";

  /** K, then OPc if there is one. */
  @Column(name = "sealed_keys")
  private byte @Nullable [] sealedKeys;

  /** The password's HA1 under MD5, then under SHA-256. */
  @Column(name = "sealed_hashes")
  private byte @Nullable [] sealedHashes;

  private long sqn;

  @Column(name = "early_ims")
  private boolean earlyIms;

  private boolean barred;

  @Embedded private RegistrationColumns registration = new RegistrationColumns();
  @Embedded private @Nullable BearerColumns bearer;

  /** Whether an S-CSCF was given the address. If none was, no registration can rest on it. */
  @Column(name = "address_disclosed")
  private boolean addressDisclosed;

  /** Names a {@link CriteriaRow}; null while no criteria apply. */
  @Column(name = "criteria_owner")
  private @Nullable String criteriaOwner;

  protected SubscriberRow() {}

  SubscriberRow(Imsi imsi, Sqn sqn) {
    this.imsi = imsi.digits();
    this.sqn = sqn.value();
  }

  public Identities identities() {
    return new Identities(
        new Imsi(imsi),
        Optional.ofNullable(msisdn).map(Msisdn::new),
        Optional.ofNullable(impi).map(Impi::new),
        Optional.ofNullable(impu).map(Impu::new));
  }

  public Amf amf() {
    return new Amf(Octets.parseHex(amf));
  }

  /** The last one issued. */
  public Sqn sqn() {
    return new Sqn(sqn);
  }

  public void setSqn(Sqn last) {
    sqn = last.value();
  }

  public RegistrationColumns registration() {
    return registration;
  }

  public RegistrationColumns.Identity identity(Impi named, String domain) {
    return named.equals(new Imsi(imsi).impi(domain))
        ? RegistrationColumns.Identity.DERIVED
        : RegistrationColumns.Identity.OWN;
  }

  /** The private identities that the S-CSCF may know the subscriber by. */
  List<Impi> servedImpis(String domain) {
    Impi usual = identities().impi(domain);
    List<Impi> registered =
        Stream.of(usual, new Imsi(imsi).impi(domain))
            .distinct()
            .filter(each -> registration.isRegistered(identity(each, domain)))
            .toList();
    return registered.isEmpty() ? List.of(usual) : registered;
  }

  Optional<String> criteriaOwner() {
    return Optional.ofNullable(criteriaOwner);
  }

  boolean hasOwnCriteria() {
    return imsi.equals(criteriaOwner);
  }

  void takeCriteriaOf(Optional<String> owner) {
    criteriaOwner = owner.orElse(null);
  }

  /** A barred subscriber may not register. */
  public boolean isBarred() {
    return barred;
  }

  void setBarred(boolean wanted) {
    barred = wanted;
  }

  public boolean allowsEarlyIms() {
    return earlyIms;
  }

  public Optional<Bearer> bearer() {
    return Optional.ofNullable(bearer).map(BearerColumns::bearer);
  }

  /** TR 33.978 6.2.1 steps 1 and 2. Gaining a second address family is no change of address. */
  public void bind(Bearer given) {
    if (bearer().filter(held -> !given.address().includes(held.address())).isPresent()) {
      revokeAddress();
    }
    bearer = new BearerColumns(given);
  }

  public void unbind() {
    revokeAddress();
    bearer = null;
  }

  /** The address for an S-CSCF, which will be told when it no longer holds. */
  public Optional<BearerAddress> discloseAddress() {
    addressDisclosed = bearer != null;
    return bearer().map(Bearer::address);
  }

  public boolean isAddressDisclosed() {
    return addressDisclosed;
  }

  private void revokeAddress() {
    if (addressDisclosed) {
      registration.markRtrPending();
      addressDisclosed = false;
    }
  }

  /** Empty if the subscriber has no password. */
  Optional<AuthData.Digest> digest(Sealer sealer, String domain) {
    if (sealedHashes == null) {
      return Optional.empty();
    }
    byte[] hashes = open(sealer, sealedHashes, hashesRow());
    return Optional.of(
        new AuthData.Digest(
            domain,
            new Ha1(Arrays.copyOf(hashes, MD5_OCTETS)),
            Optional.of(new Ha1(Arrays.copyOfRange(hashes, MD5_OCTETS, hashes.length)))));
  }

  /** Empty if the subscriber has no SIM that does AKA. */
  Optional<AkaAlgorithm> algorithm(Sealer sealer) {
    if (!auth.doesAka()) {
      return Optional.empty();
    }
    byte[] keys = open(sealer, sealedKeys, keysRow());
    K k = new K(Arrays.copyOf(keys, KEY_OCTETS));
    return Optional.of(
        auth == SimKind.XOR
            ? new XorAlgorithm(k)
            : new Milenage(k, new Opc(Arrays.copyOfRange(keys, KEY_OCTETS, keys.length))));
  }

  SubscriberSummary summary(String domain) {
    Identities names = identities();
    return new SubscriberSummary(
        names.imsi(),
        names.msisdn(),
        names.impi(domain),
        names.profile(domain).unbarred(),
        auth,
        sealedHashes != null,
        earlyIms,
        bearer().map(Bearer::address),
        amf(),
        sqn(),
        registration.state(),
        barred);
  }

  /**
   * As it would be provisioned again.
   *
   * @param sealer opens the secrets; without it they are left out
   */
  Subscription subscription(Optional<Sealer> sealer) {
    Optional<byte[]> keys = sealer.map(with -> open(with, sealedKeys, keysRow()));
    return new Subscription(
        FilePosition.WHOLE_FILE,
        identities(),
        auth,
        keys.filter(both -> both.length > 0).map(both -> new K(Arrays.copyOf(both, KEY_OCTETS))),
        keys.filter(both -> both.length > KEY_OCTETS)
            .map(both -> new Opc(Arrays.copyOfRange(both, KEY_OCTETS, both.length))),
        amf(),
        sqn(),
        Optional.empty(),
        sealer
            .map(with -> open(with, sealedHashes, hashesRow()))
            .filter(hashes -> hashes.length > 0)
            .map(PasswordHashes::new),
        earlyIms,
        Set.of());
  }

  /** Takes over all that the operator provisions, but never lowers the SQN. */
  void provision(Subscription given, Sealer sealer, String domain) {
    msisdn = given.identities().msisdn().map(Msisdn::digits).orElse(null);
    impi = given.identities().ownImpi().map(Impi::value).orElse(null);
    impu = given.identities().extraImpu().map(Impu::uri).orElse(null);
    auth = given.sim();
    earlyIms = given.earlyIms();
    if (!earlyIms) {
      revokeAddress();
    }
    amf = given.amf().hex();
    sqn = Math.max(sqn, given.sqn().value());
    sealedKeys = seal(sealer, keys(given), keysRow());
    sealedHashes = seal(sealer, hashes(given, domain), hashesRow());
  }

  /** Whether {@link #provision} would change nothing in a row that holds {@code stored}. */
  static boolean holds(Subscription stored, Subscription given, String domain) {
    return stored.identities().equals(given.identities())
        && stored.sim() == given.sim()
        && stored.earlyIms() == given.earlyIms()
        && stored.amf().equals(given.amf())
        && stored.sqn().compareTo(given.sqn()) >= 0
        && MessageDigest.isEqual(keys(stored), keys(given))
        && samePassword(stored, given, domain);
  }

  static boolean samePassword(Subscription stored, Subscription given, String domain) {
    return MessageDigest.isEqual(hashes(stored, domain), hashes(given, domain));
  }

  /** Frees the names that must be unique, so that two subscribers can swap them. */
  void dropNames() {
    msisdn = null;
    impi = null;
    impu = null;
  }

  private String keysRow() {
    return "subscriber.keys/" + imsi;
  }

  private String hashesRow() {
    return "subscriber.hashes/" + imsi;
  }

  private static byte[] keys(Subscription given) {
    ByteArrayOutputStream keys = new ByteArrayOutputStream();
    given.k().ifPresent(k -> keys.writeBytes(k.bytes()));
    given.k().flatMap(k -> given.opc()).ifPresent(opc -> keys.writeBytes(opc.bytes()));
    return keys.toByteArray();
  }

  private static byte[] hashes(Subscription given, String domain) {
    ByteArrayOutputStream hashes = new ByteArrayOutputStream();
    given.hashes().ifPresent(known -> hashes.writeBytes(known.bytes()));
    if (given.password().isPresent()) {
      String username = given.identities().impi(domain).value();
      for (DigestHash hash : List.of(DigestHash.MD5, DigestHash.SHA_256)) {
        hashes.writeBytes(hash.ha1(username, domain, given.password().get().bytes()).bytes());
      }
    }
    return hashes.toByteArray();
  }

  private static byte @Nullable [] seal(Sealer sealer, byte[] secret, String row) {
    return secret.length == 0 ? null : sealer.seal(secret, row);
  }

  private static byte[] open(Sealer sealer, byte @Nullable [] sealed, String row) {
    return sealed == null ? new byte[0] : sealer.open(sealed, row);
  }
}
