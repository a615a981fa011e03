package org.sallyport.cx.diameter;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.sallyport.core.aka.AuthenticationVector;
import org.sallyport.core.aka.Autn;
import org.sallyport.core.aka.Ck;
import org.sallyport.core.aka.Ik;
import org.sallyport.core.aka.Rand;
import org.sallyport.core.aka.Res;
import org.sallyport.core.aka.SessionKeys;
import org.sallyport.core.bytes.Octets;
import org.sallyport.core.digest.Ha1;
import org.sallyport.cx.AuthData;
import org.sallyport.cx.AuthScheme;
import org.sallyport.cx.BearerAddress;
import org.sallyport.cx.Framed;
import org.sallyport.cx.InterfaceId;
import org.sallyport.diameter.Avps;
import org.sallyport.diameter.BadMessageException;
import org.sallyport.diameter.Result;

/** The contents of a SIP-Auth-Data-Item that the HSS sends, for each scheme (TS 29.229 6.3.13). */
final class AuthItems {
  private static final String MD5 = "MD5";
  private static final String SHA_256 = "SHA-256";
  private static final int MD5_OCTETS = 16;
  private static final int SHA_256_OCTETS = 32;

  private AuthItems() {}

  static void write(AuthData data, Avps item) {
    if (data instanceof AuthData.Aka aka) {
      writeVector(aka.vector(), scheme(AuthScheme.AKA, item));
    } else if (data instanceof AuthData.EarlyIms early) {
      writeAddress(early.address(), scheme(AuthScheme.EARLY_IMS, item));
    } else if (data instanceof AuthData.Digest digest) {
      writeDigest(
          digest, scheme(AuthScheme.SIP_DIGEST, item).putGroup(CxAvp.SIP_DIGEST_AUTHENTICATE));
    }
  }

  /** The usable items of a message. Each is read by its own scheme, not the one asked for. */
  static List<AuthData> read(Avps message) {
    return message.groups(CxAvp.SIP_AUTH_DATA_ITEM).stream()
        .flatMap(
            item ->
                item
                    .find(CxAvp.SIP_AUTHENTICATION_SCHEME, Avps::text)
                    .flatMap(AuthScheme::of)
                    .flatMap(scheme -> read(scheme, item))
                    .stream())
        .toList();
  }

  private static Optional<AuthData> read(AuthScheme scheme, Avps item) {
    return switch (scheme) {
      case AKA -> Optional.of(new AuthData.Aka(vector(item)));
      case EARLY_IMS -> address(item).map(AuthData.EarlyIms::new);
      case SIP_DIGEST -> Optional.of(digest(item.group(CxAvp.SIP_DIGEST_AUTHENTICATE)));
      case UNKNOWN -> Optional.empty();
    };
  }

  private static Avps scheme(AuthScheme scheme, Avps item) {
    return item.put(CxAvp.SIP_AUTHENTICATION_SCHEME, scheme.token());
  }

  private static void writeVector(AuthenticationVector vector, Avps item) {
    item.put(CxAvp.SIP_AUTHENTICATE, Requests.join(vector.rand(), vector.autn()))
        .put(CxAvp.SIP_AUTHORIZATION, vector.xres().bytes())
        .put(CxAvp.CONFIDENTIALITY_KEY, vector.keys().ck().bytes())
        .put(CxAvp.INTEGRITY_KEY, vector.keys().ik().bytes());
  }

  private static AuthenticationVector vector(Avps item) {
    byte[] challenge =
        item.get(CxAvp.SIP_AUTHENTICATE, value -> Avps.exactly(Rand.LENGTH + Autn.LENGTH, value));
    return new AuthenticationVector(
        new Rand(Arrays.copyOf(challenge, Rand.LENGTH)),
        new Autn(Arrays.copyOfRange(challenge, Rand.LENGTH, challenge.length)),
        item.get(CxAvp.SIP_AUTHORIZATION, Res::new),
        new SessionKeys(
            item.get(CxAvp.CONFIDENTIALITY_KEY, Ck::new), item.get(CxAvp.INTEGRITY_KEY, Ik::new)));
  }

  private static void writeAddress(BearerAddress address, Avps item) {
    address.ipv4().ifPresent(ipv4 -> item.put(CxAvp.FRAMED_IP_ADDRESS, ipv4.getAddress()));
    address.ipv6().ifPresent(ipv6 -> item.put(CxAvp.FRAMED_IPV6_PREFIX, Framed.encode(ipv6)));
    address.interfaceId().ifPresent(id -> item.put(CxAvp.FRAMED_INTERFACE_ID, id.bytes()));
  }

  private static Optional<BearerAddress> address(Avps item) {
    return Framed.bearer(
        item.find(CxAvp.FRAMED_IP_ADDRESS, Framed::ipAddress).flatMap(given -> given),
        item.find(CxAvp.FRAMED_IPV6_PREFIX, Framed::ipv6Prefix),
        item.find(CxAvp.FRAMED_INTERFACE_ID, InterfaceId::new));
  }

  private static void writeDigest(AuthData.Digest digest, Avps group) {
    group
        .put(CxAvp.DIGEST_REALM, digest.realm())
        .put(CxAvp.DIGEST_ALGORITHM, MD5)
        .put(CxAvp.DIGEST_QOP, "auth")
        .put(CxAvp.DIGEST_HA1, digest.md5().hex());
    digest
        .sha256()
        .ifPresent(
            ha1 ->
                group
                    .put(CxAvp.ALTERNATE_DIGEST_ALGORITHM, SHA_256)
                    .put(CxAvp.ALTERNATE_DIGEST_HA1, ha1.hex()));
  }

  private static AuthData.Digest digest(Avps group) {
    String algorithm = group.find(CxAvp.DIGEST_ALGORITHM, Avps::text).orElse(MD5);
    if (!algorithm.equalsIgnoreCase(MD5)) {
      throw new BadMessageException(
          Result.INVALID_AVP_VALUE,
          "DIGEST_ALGORITHM is not MD5",
          CxAvp.DIGEST_ALGORITHM,
          algorithm.getBytes(StandardCharsets.UTF_8));
    }
    // SHA-512/256 has the same length, so only the name tells them apart.
    Optional<Ha1> sha256 =
        group
            .find(CxAvp.ALTERNATE_DIGEST_ALGORITHM, Avps::text)
            .filter(SHA_256::equalsIgnoreCase)
            .flatMap(name -> group.find(CxAvp.ALTERNATE_DIGEST_HA1, v -> ha1(v, SHA_256_OCTETS)));
    Ha1 md5 = group.get(CxAvp.DIGEST_HA1, value -> ha1(value, MD5_OCTETS));
    return group.get(
        CxAvp.DIGEST_REALM, realm -> new AuthData.Digest(Avps.text(realm), md5, sha256));
  }

  private static Ha1 ha1(byte[] hex, int octets) {
    return new Ha1(Avps.exactly(octets, Octets.parseHex(Avps.text(hex))));
  }
}
