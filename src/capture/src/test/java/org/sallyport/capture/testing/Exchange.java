package org.sallyport.capture.testing;

import static org.sallyport.capture.testing.Packets.at;
import static org.sallyport.capture.testing.Packets.avp;
import static org.sallyport.capture.testing.Packets.udp;

import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Base64;
import java.util.Random;
import org.sallyport.core.aka.Amf;
import org.sallyport.core.aka.Autn;
import org.sallyport.core.aka.K;
import org.sallyport.core.aka.Milenage;
import org.sallyport.core.aka.Opc;
import org.sallyport.core.aka.Rand;
import org.sallyport.core.aka.SessionKeys;
import org.sallyport.core.aka.Sqn;
import org.sallyport.core.bytes.Octets;
import org.sallyport.core.digest.AkaNonce;
import org.sallyport.core.digest.DigestHash;
import org.sallyport.core.digest.DigestParameters;
import org.sallyport.core.esp.Sa;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.ClientPort;
import org.sallyport.core.net.ServerPort;
import org.sallyport.core.secagree.MalformedHeaderException;
import org.sallyport.core.secagree.Mechanism;
import org.sallyport.core.secagree.SaEnd;
import org.sallyport.core.secagree.Spi;
import org.sallyport.core.secagree.Transform;
import org.sallyport.ipsec.esp.EspCodec;
import org.sallyport.ipsec.esp.EspKeys;

/** Plays one phone and its core into a recording. A test changes the fields to make a fault. */
public final class Exchange {
  public static final String DOMAIN = "ims.mnc001.mcc001.3gppnetwork.org";
  public static final String KI = "465b5ce8b199b49faa5f0a2ee238a6bc";
  public static final String OPC = "cd63cb71954a9f4e48a5994e37a02baf";
  public static final Milenage SIM =
      new Milenage(new K(Octets.parseHex(KI)), new Opc(Octets.parseHex(OPC)));
  public static final SaEnd UE_END =
      new SaEnd(new Spi(7001), new Spi(7002), new ClientPort(6301), new ServerPort(6300));
  public static final SaEnd PCSCF_END =
      new SaEnd(new Spi(4096), new Spi(4097), new ClientPort(5100), new ServerPort(6100));
  public static final InetSocketAddress ICSCF = at("10.9.0.2", 4060);
  private static final InetSocketAddress PCSCF_IN_CORE = at("10.9.0.1", 5060);
  private static final InetSocketAddress DIAMETER_CLIENT = at("10.9.0.3", 40_000);
  private static final InetSocketAddress DIAMETER_SERVER = at("10.9.0.4", 3868);

  public final Recording recording;
  public final String imsi;
  public final InetSocketAddress phone;
  public final InetSocketAddress pcscf;
  public final Rand rand;
  public SessionKeys espKeys;
  public Transform transform = Transform.SHA1_AES;
  public String securityClient;
  public String securityServer;
  public String callId;
  public int sequence;

  private final EspCodec codec = new EspCodec(new Random(1));
  private int espSequence;
  private int tsn;

  public Exchange() {
    this(new Recording(), 1, "10.46.0.2", "10.45.0.1");
  }

  public Exchange(Recording recording, int number, String address, String pcscfAddress) {
    this.recording = recording;
    imsi = "00101%010d".formatted(number);
    phone = at(address, 5060);
    pcscf = at(pcscfAddress, 5060);
    rand = new Rand(Packets.ints(number, 2, 3, 4));
    espKeys = keys();
    callId = "register-" + number;
    securityClient = Mechanism.ipsec(transform, UE_END).toString();
    securityServer = Mechanism.ipsec(transform, PCSCF_END).toString();
  }

  public Exchange using(Transform pair) {
    transform = pair;
    securityClient = Mechanism.ipsec(pair, UE_END).toString();
    securityServer = Mechanism.ipsec(pair, PCSCF_END).toString();
    return this;
  }

  public String impi() {
    return imsi + "@" + DOMAIN;
  }

  public SessionKeys keys() {
    return new SessionKeys(SIM.f3(rand), SIM.f4(rand));
  }

  /** SM1 to SM6, with the S-CSCF's 401 if {@code withKeys}. */
  public Exchange challenge(boolean withKeys) {
    fromPhone(firstRegister());
    if (withKeys) {
      inCore(response(401, wwwAuthenticate() + keyParameters()));
    }
    return toPhone(challengeResponse());
  }

  /** SM7 and SM12. */
  public Exchange complete() {
    return protectedFromPhone(answer()).protectedToPhone(ok());
  }

  public String firstRegister() {
    return register(
        authorization("nonce=\"\", response=\"\""), "Security-Client: " + securityClient);
  }

  public String challengeResponse() {
    return response(401, wwwAuthenticate(), "Security-Server: " + securityServer);
  }

  public String answer() {
    try {
      String fields = "nonce=\"" + nonce() + "\"";
      DigestParameters credentials = DigestParameters.parse(authorization(fields).split(" ", 2)[1]);
      String digest = DigestHash.MD5.response(SIM.f2(rand).bytes(), "REGISTER", credentials);
      return register(
          authorization(fields + ", response=\"" + digest + "\""),
          "Security-Client: " + securityClient,
          "Security-Verify: " + securityServer);
    } catch (MalformedHeaderException e) {
      throw new IllegalStateException(e);
    }
  }

  /** The SIM declines the challenge, with these further parameters. */
  public String declining(String more) {
    return register(
        authorization("nonce=\"" + nonce() + "\", response=\"\"" + more),
        "Security-Client: " + securityClient);
  }

  public String ok() {
    return response(
        200,
        "Contact: " + contact() + ";expires=600",
        "P-Associated-URI: <tel:+1555" + imsi.substring(11) + ">");
  }

  public String register(String... headers) {
    sequence++;
    return message(
        "REGISTER sip:" + DOMAIN + " SIP/2.0",
        "REGISTER",
        "Contact: " + contact() + "\r\n" + String.join("\r\n", headers));
  }

  public String response(int status, String... headers) {
    return message("SIP/2.0 " + status + " Phrase", "REGISTER", String.join("\r\n", headers));
  }

  /** Of the phone's present transaction. */
  public String message(String startLine, String method, String headers) {
    return startLine
        + "\r\nVia: SIP/2.0/UDP "
        + Addresses.hostPort(phone)
        + ";branch=z9hG4bK"
        + callId
        + sequence
        + "\r\nFrom: <sip:"
        + impi()
        + ">;tag=1\r\nTo: <sip:"
        + impi()
        + ">\r\nCall-ID: "
        + callId
        + "\r\nCSeq: "
        + sequence
        + " "
        + method
        + "\r\n"
        + (headers.isEmpty() ? "" : headers + "\r\n")
        + "Content-Length: 0\r\n\r\n";
  }

  public String wwwAuthenticate() {
    return "WWW-Authenticate: Digest realm=\""
        + DOMAIN
        + "\", nonce=\""
        + nonce()
        + "\", algorithm=AKAv1-MD5";
  }

  public String keyParameters() {
    return ", ck=\"" + keys().ck().hex() + "\", ik=\"" + keys().ik().hex() + "\"";
  }

  public Exchange fromPhone(String message) {
    recording.add(udp(phone, pcscf, message));
    return this;
  }

  public Exchange toPhone(String message) {
    recording.add(udp(pcscf, phone, message));
    return this;
  }

  /** The same message between the P-CSCF and the I-CSCF. */
  public Exchange inCore(String message) {
    String relayed =
        message.replaceFirst(
            "Via: ", "Via: SIP/2.0/UDP 10.9.0.1;branch=z9hG4bKp" + sequence + "\r\nVia: ");
    recording.add(
        message.startsWith("SIP/")
            ? udp(ICSCF, PCSCF_IN_CORE, relayed)
            : udp(PCSCF_IN_CORE, ICSCF, relayed));
    return this;
  }

  public InetSocketAddress portUc() {
    return UE_END.portC().at(phone.getAddress());
  }

  public InetSocketAddress portPs() {
    return PCSCF_END.portS().at(pcscf.getAddress());
  }

  public Exchange protectedFromPhone(String message) {
    recording.add(esp(PCSCF_END.spiS(), udp(portUc(), portPs(), message)));
    return this;
  }

  public Exchange protectedToPhone(String message) {
    recording.add(esp(UE_END.spiC(), udp(portPs(), portUc(), message)));
    return this;
  }

  /** With the keys of the SA between port_uc and port_ps, in the packet's direction. */
  public Packets.Ip esp(Spi spi, Packets.Ip inner) {
    Sa sa =
        new SaSet(phone.getAddress(), UE_END, pcscf.getAddress(), PCSCF_END, transform, espKeys)
            .sas()
            .get(inner.destination().equals(pcscf.getAddress()) ? 0 : 3);
    espSequence++;
    EspCodec.Payload payload =
        new EspCodec.Payload(inner.protocol(), ByteBuffer.wrap(inner.payload()));
    return new Packets.Ip(
        inner.source(),
        inner.destination(),
        50,
        codec.seal(EspKeys.of(sa), spi, espSequence, espSequence, payload));
  }

  public byte[] mar() {
    return Packets.diameter(16_777_216, 303, true, "cx;" + imsi + sequence, avp(1, impi()));
  }

  public byte[] maa(int result) {
    byte[] item =
        avp(
            612,
            avp(609, Base64.getDecoder().decode(nonce())),
            avp(610, SIM.f2(rand).bytes()),
            avp(625, keys().ck().bytes()),
            avp(626, keys().ik().bytes()));
    return Packets.diameter(
        16_777_216,
        303,
        false,
        "cx;" + imsi + sequence,
        Packets.result(result),
        result == 2001 ? item : new byte[0]);
  }

  /** Over SCTP, in two chunks each. */
  public Exchange diameter(byte[]... messages) {
    for (byte[] message : messages) {
      InetSocketAddress from = message[4] < 0 ? DIAMETER_CLIENT : DIAMETER_SERVER;
      InetSocketAddress to = message[4] < 0 ? DIAMETER_SERVER : DIAMETER_CLIENT;
      int first = imsi.hashCode() * 64 + tsn;
      tsn += 2;
      recording.add(Packets.sctp(from, to, first, 2, Arrays.copyOf(message, 24)));
      recording.add(
          Packets.sctp(from, to, first + 1, 1, Arrays.copyOfRange(message, 24, message.length)));
    }
    return this;
  }

  private String contact() {
    return "<sip:" + Addresses.hostPort(phone) + ">";
  }

  private String authorization(String fields) {
    return "Authorization: Digest username=\""
        + impi()
        + "\", realm=\""
        + DOMAIN
        + "\", uri=\"sip:"
        + DOMAIN
        + "\", "
        + fields;
  }

  private String nonce() {
    Sqn sqn = new Sqn(64);
    byte[] concealed = SIM.f5(rand);
    concealed[5] ^= sqn.bytes()[5];
    return new AkaNonce(
            rand, new Autn(Packets.join(concealed, Amf.ZERO.bytes(), SIM.f1(rand, sqn, Amf.ZERO))))
        .text();
  }
}
