package org.sallyport.phone;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.aka.Usim;
import org.sallyport.core.digest.DigestHash;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.identity.Imsi;
import org.sallyport.core.net.Port;
import org.sallyport.core.net.Transport;
import org.sallyport.core.secagree.Transform;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.phone.gateway.Bearer;
import org.sallyport.phone.io.Link;
import org.sallyport.phone.tls.TlsOptions;
import org.sallyport.sigcomp.Endpoint;

/** Who a phone is, where it is and how it behaves. A phone takes a copy when it is made. */
public final class PhoneConfig {
  private static final long USUAL_EXPIRY_SECONDS = 600_000;
  private static final Duration USUAL_KEEP_ALIVE = Duration.ofSeconds(20);

  final Imsi imsi;
  final @Nullable Usim usim;
  final InetAddress address;
  final InetSocketAddress pcscf;
  String domain;
  @Nullable Impi impi;
  @Nullable Impu impu;
  int port;
  Set<AccessMechanism> mechanisms = Set.of(AccessMechanism.IPSEC);
  Link link = Link.OPEN;
  @Nullable TlsOptions tls;
  @Nullable DigestPassword password;
  List<DigestHash> hashes = List.of(DigestHash.SHA_256, DigestHash.MD5);
  boolean firstAuthorization = true;
  boolean rspauthRequired = true;
  Transport transport = Transport.UDP;
  List<Transform> transforms = List.of(Transform.values());
  boolean release5;
  @Nullable Endpoint sigcomp;
  Optional<Duration> natKeepAlive = Optional.empty();
  Duration expiry = Duration.ofSeconds(USUAL_EXPIRY_SECONDS);
  boolean automatic = true;
  boolean emergency;
  boolean takesSms;
  OptionalInt regId = OptionalInt.empty();
  Duration t1 = Duration.ofMillis(500);
  Duration patience = Duration.ofSeconds(40);
  int history = 500;
  boolean preconditions;
  BooleanSupplier hasBearer = () -> true;
  Duration bearerPatience = Duration.ZERO;
  Optional<Duration> sessionExpires = Optional.empty();
  boolean acceptsVideo;

  /**
   * @param usim null for a card that cannot do AKA, or for none
   * @param address the phone's own
   * @param pcscf the P-CSCF's unprotected port
   */
  public PhoneConfig(Imsi imsi, @Nullable Usim usim, InetAddress address, InetSocketAddress pcscf) {
    this.imsi = imsi;
    this.usim = usim;
    this.address = address;
    this.pcscf = pcscf;
    this.domain = imsi.homeDomain(2);
  }

  /** A phone with a plain SIM, or with only a password. It does Early IMS unless told otherwise. */
  public static PhoneConfig withoutAka(Imsi imsi, InetAddress address, InetSocketAddress pcscf) {
    return new PhoneConfig(imsi, null, address, pcscf).access(AccessMechanism.GIBA);
  }

  /** Derives the home domain from the IMSI with an MNC of two or three digits (TS 23.003 13.2). */
  public PhoneConfig mncDigits(int digits) {
    return domain(imsi.homeDomain(digits));
  }

  /** The home domain. By default it comes from the IMSI, with an MNC of two digits. */
  public PhoneConfig domain(String domain) {
    this.domain = domain;
    return this;
  }

  /** Its calls use the QoS precondition (RFC 3312). The bearer counts as there once it is due. */
  public PhoneConfig preconditions() {
    preconditions = true;
    return this;
  }

  /**
   * The same, but the phone waits for its bearer, and fails the call if none comes in time.
   *
   * @param isUp is asked on the phones' thread, and must not wait
   */
  public PhoneConfig preconditions(BooleanSupplier isUp, Duration within) {
    hasBearer = isUp;
    bearerPatience = within;
    return preconditions();
  }

  /** Its calls have session timers (RFC 4028), and it asks for this interval. */
  public PhoneConfig sessionExpires(Duration interval) {
    sessionExpires = Optional.of(interval);
    return this;
  }

  /** It accepts video that is offered. */
  public PhoneConfig acceptVideo() {
    acceptsVideo = true;
    return this;
  }

  /** It acknowledges SMS, and keeps them for {@link Phone#awaitSms}. */
  public PhoneConfig sms() {
    takesSms = true;
    return this;
  }

  /** It registers for emergency calls alone (TS 24.229 5.1.6.2). */
  public PhoneConfig emergency() {
    emergency = true;
    return this;
  }

  /** It registers as this one of its device's flows (RFC 5626 4.2). */
  public PhoneConfig flow(int number) {
    regId = OptionalInt.of(number);
    return this;
  }

  /** By default it comes from the IMSI. */
  public PhoneConfig impi(Impi impi) {
    this.impi = impi;
    return this;
  }

  /** The identity to register. By default it comes from the IMSI. */
  public PhoneConfig impu(Impu impu) {
    this.impu = impu;
    return this;
  }

  /** The unprotected port. By default it is random. */
  public PhoneConfig port(int port) {
    this.port = Port.checked(port);
    return this;
  }

  public PhoneConfig access(AccessMechanism access) {
    return mechanisms(access);
  }

  /**
   * What the phone supports; IPsec by default. It offers IPsec and TLS together, and tries Early
   * IMS last.
   */
  public PhoneConfig mechanisms(AccessMechanism... supported) {
    Set<AccessMechanism> all = Set.copyOf(List.of(supported));
    if (all.isEmpty()) {
      throw new IllegalArgumentException("a phone needs at least one mechanism");
    }
    if (all.contains(AccessMechanism.AKA_UNPROTECTED)
        && (all.contains(AccessMechanism.IPSEC) || all.contains(AccessMechanism.TLS))) {
      throw new IllegalArgumentException("AKA without protection goes with neither IPsec nor TLS");
    }
    this.mechanisms = all;
    return this;
  }

  /** Attaches the phone through a bearer, which drops all that is not from its own addresses. */
  public PhoneConfig bearer(Bearer bearer) {
    this.link = bearer;
    return this;
  }

  /** What the mechanism TLS needs. It does not choose that mechanism: see {@link #mechanisms}. */
  public PhoneConfig tls(TlsOptions options, String digestPassword) {
    this.tls = options;
    this.password = new DigestPassword(digestPassword);
    return this;
  }

  /** The only hash for SIP Digest. By default the phone takes the first that the core names. */
  public PhoneConfig digest(DigestHash only) {
    this.hashes = List.of(only);
    return this;
  }

  /** Whether a TLS phone names its IMPI before it is challenged. True by default. */
  public PhoneConfig firstAuthorization(boolean included) {
    this.firstAuthorization = included;
    return this;
  }

  /**
   * Whether the 2xx to a Digest answer must have rspauth. True by default. A wrong one always
   * fails.
   */
  public PhoneConfig rspauthRequired(boolean required) {
    this.rspauthRequired = required;
    return this;
  }

  /** For requests that name no other. UDP by default. */
  public PhoneConfig transport(Transport transport) {
    if (transport == Transport.TLS) {
      throw new IllegalArgumentException(
          "TLS is a mechanism; the transport outside it is UDP or TCP");
    }
    this.transport = transport;
    return this;
  }

  /**
   * Compresses all SIP outside TLS, from the first REGISTER on, so the P-CSCF must have SigComp.
   *
   * @param endpoint made with the dictionary of RFC 3485; phones may share one
   */
  public PhoneConfig sigcomp(Endpoint endpoint) {
    this.sigcomp = endpoint;
    return this;
  }

  /** What Security-Client offers. By default, all. */
  public PhoneConfig transforms(Transform... transforms) {
    if (transforms.length == 0) {
      throw new IllegalArgumentException("a phone must offer at least one algorithm pair");
    }
    this.transforms = List.of(transforms);
    return this;
  }

  /** Uses the Release 5 form, and offers its two algorithms unless others are set after this. */
  public PhoneConfig release5() {
    this.release5 = true;
    return transforms(Transform.SHA1_NULL, Transform.MD5_NULL);
  }

  /** Also offers UDP-enc-tun (TS 33.203 Annex M), with a keep-alive every 20 s (RFC 3948 4). */
  public PhoneConfig natTraversal() {
    return natTraversal(USUAL_KEEP_ALIVE);
  }

  public PhoneConfig natTraversal(Duration keepAlive) {
    if (keepAlive.toMillis() < 1) {
      throw new IllegalArgumentException("the time between keep-alives is at least 1 ms");
    }
    this.natKeepAlive = Optional.of(keepAlive);
    return this;
  }

  /** What REGISTER asks for. 600000 s by default (TS 24.229 5.1.1.2.1). */
  public PhoneConfig expiry(Duration expiry) {
    this.expiry = expiry;
    return this;
  }

  /** Whether the phone refreshes, retries and registers again by itself. True by default. */
  public PhoneConfig automatic(boolean automatic) {
    this.automatic = automatic;
    return this;
  }

  /** SIP's T1, 500 ms by default. A transaction times out after 64 of them. */
  public PhoneConfig t1(Duration t1) {
    if (t1.toMillis() < 1) {
      throw new IllegalArgumentException("T1 is at least 1 ms");
    }
    this.t1 = t1;
    return this;
  }

  /** How long a blocking method waits, in real time. 40 s by default. */
  public PhoneConfig patience(Duration patience) {
    this.patience = patience;
    return this;
  }

  /** How many messages the phone remembers. 500 by default. */
  public PhoneConfig history(int messages) {
    this.history = messages;
    return this;
  }

  Impi privateIdentity() {
    return impi == null ? imsi.impi(domain) : impi;
  }

  Impu publicIdentity() {
    return impu == null ? temporaryImpu() : impu;
  }

  Impu temporaryImpu() {
    return imsi.temporaryImpu(domain);
  }

  PhoneConfig copy() {
    PhoneConfig copy = new PhoneConfig(imsi, usim, address, pcscf);
    copy.domain = domain;
    copy.impi = impi;
    copy.impu = impu;
    copy.port = port;
    copy.mechanisms = mechanisms;
    copy.link = link;
    copy.tls = tls;
    copy.password = password;
    copy.hashes = hashes;
    copy.firstAuthorization = firstAuthorization;
    copy.rspauthRequired = rspauthRequired;
    copy.transport = transport;
    copy.transforms = transforms;
    copy.release5 = release5;
    copy.sigcomp = sigcomp;
    copy.natKeepAlive = natKeepAlive;
    copy.expiry = expiry;
    copy.automatic = automatic;
    copy.t1 = t1;
    copy.patience = patience;
    copy.history = history;
    copy.preconditions = preconditions;
    copy.hasBearer = hasBearer;
    copy.bearerPatience = bearerPatience;
    copy.sessionExpires = sessionExpires;
    copy.acceptsVideo = acceptsVideo;
    copy.emergency = emergency;
    copy.takesSms = takesSms;
    copy.regId = regId;
    return copy;
  }
}
