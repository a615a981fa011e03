package org.sallyport.ipsec.kernel;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.sallyport.core.esp.EspKey;
import org.sallyport.core.esp.Sa;
import org.sallyport.core.esp.SaId;
import org.sallyport.core.esp.SequenceRange;
import org.sallyport.core.secagree.Spi;
import org.sallyport.ipsec.SaCounters;
import org.sallyport.ipsec.esp.SaState;
import org.sallyport.ipsec.linux.Family;
import org.sallyport.ipsec.linux.NetlinkReplies;
import org.sallyport.ipsec.linux.NetlinkRequest;
import org.sallyport.ipsec.linux.RawSocket;
import org.sallyport.ipsec.table.TrafficSelector;

/**
 * An SA as the kernel reports it, and the requests about SAs.
 *
 * @param keys what it reported of the key material, by attribute
 * @param acceptsNoMore whether its replay window is at the last number, as for a farewell
 */
record XfrmState(
    SaId id,
    XfrmSelector selector,
    SaCounters counters,
    Map<Integer, EspKey> keys,
    boolean acceptsNoMore) {
  /** Joins our policies to our SAs, and to nobody else's. */
  static final int REQID = 0x5A11;

  private static final int NEWSA = 16;
  private static final int DELSA = 17;
  private static final int GETSA = 18;
  private static final int UPDSA = 26;
  private static final int NEWAE = 30;
  private static final int TRANSPORT = 0;
  private static final int TUNNEL = 1;
  private static final int NOPMTUDISC = 4;
  private static final int ALG_CRYPT = 2;
  private static final int ALG_AEAD = 18;
  private static final int ALG_AUTH_TRUNC = 20;
  private static final int REPLAY_ESN_VAL = 23;
  private static final int ALGORITHM_NAME = 64;
  private static final int INFO_BYTES = 224;

  /** The numbers that a new SA may send, and the highest that it takes as accepted already. */
  record Start(SequenceRange toSend, long accepted) {
    static final Start FRESH = new Start(SequenceRange.WHOLE, 0);
    static final Start FAREWELL = farewell(SequenceRange.WHOLE);

    static Start farewell(SequenceRange used) {
      return new Start(used.farewell(), SaState.LAST_SEQUENCE);
    }

    /** Past this many, the kernel deletes the SA. It stops at the very last number by itself. */
    long packets() {
      return toSend.last() == SaState.LAST_SEQUENCE ? -1 : toSend.last() - toSend.after();
    }
  }

  /** How far an SA has come, in the numbers that it has sent and accepted, and in packets. */
  record Progress(long sent, long accepted, long packets) {}

  /** Reads from a struct xfrm_usersa_info how far the SA's sequence numbers have come. */
  static Optional<Progress> reached(ByteBuffer info) {
    return NetlinkReplies.attribute(info, INFO_BYTES, REPLAY_ESN_VAL)
        .map(
            replay ->
                new Progress(
                    Integer.toUnsignedLong(replay.getInt(4)),
                    Integer.toUnsignedLong(replay.getInt(8)),
                    info.getLong(168)));
  }

  /** One of struct xfrm_algo, xfrm_algo_auth and xfrm_algo_aead. The first has no ICV. */
  private record Algorithm(int attribute, String name, EspKey key, int icvBits) {
    void write(NetlinkRequest out) {
      byte[] octets = key.bytes();
      out.padded(name.getBytes(StandardCharsets.US_ASCII), ALGORITHM_NAME)
          .u32(Byte.SIZE * octets.length);
      (attribute == ALG_CRYPT ? out : out.u32(icvBits)).bytes(octets);
    }
  }

  /**
   * @param seconds after which the kernel deletes it, or zero
   */
  static NetlinkRequest add(Sa sa, XfrmOwner owner, int seconds) {
    return add(sa, owner, seconds, Start.FRESH);
  }

  static NetlinkRequest add(Sa sa, XfrmOwner owner, int seconds, Start start) {
    return describe(
        new NetlinkRequest("add the SA " + sa.id(), NEWSA, 0), sa, owner, seconds, start);
  }

  /**
   * The kernel takes from it only the limit and the UDP ports that the caller adds, and keeps its
   * counters.
   */
  static NetlinkRequest update(Sa sa, XfrmOwner owner, Start start) {
    return describe(new NetlinkRequest("update the SA " + sa.id(), UPDSA, 0), sa, owner, 0, start);
  }

  /**
   * Has an inbound SA take every number up to the edge as accepted. Writes a struct xfrm_aevent_id.
   */
  static NetlinkRequest closeWindow(SaId id, long edge) {
    NetlinkRequest request =
        new NetlinkRequest("move the window of the SA " + id, NEWAE, NetlinkRequest.REPLACE);
    return replayState(about(id, request).zeros(24), 0, edge);
  }

  static int mode(Sa sa) {
    return sa.tunnel() == null ? TRANSPORT : TUNNEL;
  }

  private static NetlinkRequest describe(
      NetlinkRequest request, Sa sa, XfrmOwner owner, int seconds, Start start) {
    XfrmSelector selector = selector(sa, owner);
    XfrmSelector.address(id(selector.write(request), sa.id()), sa.outerSource());
    XfrmSelector.lifetime(request, seconds, start.packets())
        .zeros(16)
        .u32(REQID)
        .u16(selector.family().number())
        .u8(mode(sa))
        .u8(0)
        // A NAT may lose the ICMP that DF depends on.
        .u8(sa.tunnel() == null ? 0 : NOPMTUDISC)
        .zeros(7);
    algorithms(sa).forEach(algorithm -> request.attribute(algorithm.attribute(), algorithm::write));
    return replayState(request, start.toSend().after(), start.accepted());
  }

  /** A window above 32 needs this attribute, though sequence numbers stay at 32 bits. */
  private static NetlinkRequest replayState(NetlinkRequest request, long sent, long accepted) {
    return request.attribute(
        REPLAY_ESN_VAL,
        replay ->
            replay
                .u32(SaState.WINDOW / Integer.SIZE)
                .u32((int) sent)
                .u32((int) accepted)
                .zeros(8)
                .u32(SaState.WINDOW)
                .u64(accepted == 0 ? 0 : -1));
  }

  /**
   * A selector holds one pair of ports. With two, as in Release 5, the policies alone bind them.
   */
  private static XfrmSelector selector(Sa sa, XfrmOwner owner) {
    List<TrafficSelector> flows = TrafficSelector.of(sa);
    return new XfrmSelector(
        flows.size() == 1 ? flows.get(0) : new TrafficSelector(sa.source(), 0, sa.destination(), 0),
        0,
        owner);
  }

  private static List<Algorithm> algorithms(Sa sa) {
    EspKey key = sa.integrityKey();
    return switch (sa.transform().integrity()) {
      case NULL -> List.of(new Algorithm(ALG_AEAD, cipher(sa), sa.encryptionKey(), 128));
      case AES_GMAC, AES_GMAC_US -> List.of(new Algorithm(ALG_AEAD, "rfc4543(gcm(aes))", key, 128));
      case HMAC_SHA2_256_128 -> withHmac(sa, "hmac(sha256)", 128);
      case HMAC_SHA_1_96 -> withHmac(sa, "hmac(sha1)", 96);
      case HMAC_MD5_96 -> withHmac(sa, "hmac(md5)", 96);
    };
  }

  private static List<Algorithm> withHmac(Sa sa, String hmac, int icvBits) {
    return List.of(
        new Algorithm(ALG_AUTH_TRUNC, hmac, sa.integrityKey(), icvBits),
        new Algorithm(ALG_CRYPT, cipher(sa), sa.encryptionKey(), 0));
  }

  private static String cipher(Sa sa) {
    return switch (sa.transform().encryption()) {
      case AES_GCM, AES_GCM_US -> "rfc4106(gcm(aes))";
      case AES_CBC -> "cbc(aes)";
      case DES_EDE3_CBC -> "cbc(des3_ede)";
      case NULL -> "ecb(cipher_null)";
    };
  }

  /** Writes a struct xfrm_id. */
  static NetlinkRequest id(NetlinkRequest out, SaId id) {
    return XfrmSelector.address(out, id.destination())
        .be32(id.spi().bits())
        .u8(RawSocket.ESP)
        .zeros(3);
  }

  static NetlinkRequest get(SaId id) {
    return about(id, new NetlinkRequest("show the SA " + id, GETSA, 0));
  }

  static NetlinkRequest delete(SaId id) {
    return about(id, new NetlinkRequest("delete the SA " + id, DELSA, 0));
  }

  private static NetlinkRequest about(SaId id, NetlinkRequest request) {
    return XfrmSelector.address(request, id.destination())
        .be32(id.spi().bits())
        .u16(Family.of(id.destination()).number())
        .u8(RawSocket.ESP)
        .u8(0);
  }

  static NetlinkRequest dump() {
    return new NetlinkRequest("list SAs", GETSA, NetlinkRequest.DUMP);
  }

  /** Reads a struct xfrm_usersa_info. Empty unless some instance of Sallyport added the SA. */
  static Optional<XfrmState> read(ByteBuffer info) {
    XfrmSelector selector = XfrmSelector.read(info);
    int spi = info.slice(72, Integer.BYTES).getInt();
    if (!selector.owner().isSallyport() || info.getInt(208) != REQID || spi == 0) {
      return Optional.empty();
    }
    long replays =
        Integer.toUnsignedLong(info.getInt(192)) + Integer.toUnsignedLong(info.getInt(196));
    SaCounters counters =
        new SaCounters(info.getLong(168), Integer.toUnsignedLong(info.getInt(200)), replays);
    Map<Integer, EspKey> keys = new HashMap<>();
    for (int type : List.of(ALG_CRYPT, ALG_AEAD, ALG_AUTH_TRUNC)) {
      NetlinkReplies.attribute(info, INFO_BYTES, type)
          .ifPresent(algorithm -> keys.put(type, key(type, algorithm)));
    }
    return Optional.of(
        new XfrmState(
            new SaId(selector.family().addressAt(info, XfrmSelector.BYTES), Spi.ofBits(spi)),
            selector,
            counters,
            keys,
            NetlinkReplies.attributes(info, INFO_BYTES, REPLAY_ESN_VAL)
                .anyMatch(
                    replay -> Integer.toUnsignedLong(replay.getInt(8)) == SaState.LAST_SEQUENCE)));
  }

  private static EspKey key(int type, ByteBuffer algorithm) {
    int length = algorithm.getInt(ALGORITHM_NAME) / Byte.SIZE;
    if (length < 0 || length > EspKey.MAX_LENGTH) {
      // It is no key of ours, and must not keep the SA from being listed and removed.
      return EspKey.NONE;
    }
    byte[] key = new byte[length];
    algorithm.get(ALGORITHM_NAME + (type == ALG_CRYPT ? 4 : 8), key);
    return new EspKey(key);
  }

  XfrmOwner owner() {
    return selector.owner();
  }

  /** Whether this is that very SA: the same addresses, ports and, where they show, keys. */
  boolean is(Sa sa) {
    return selector.equals(selector(sa, owner())) && algorithms(sa).stream().allMatch(this::has);
  }

  /** Under lockdown=confidentiality, Linux 5.11 and later report zeros in place of each key. */
  private boolean has(Algorithm algorithm) {
    EspKey reported = keys.get(algorithm.attribute());
    return algorithm.key().equals(reported)
        || new EspKey(new byte[algorithm.key().bytes().length]).equals(reported);
  }
}
