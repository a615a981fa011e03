package org.sallyport.state.testing;

import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.sallyport.core.access.DialogKey;
import org.sallyport.core.access.FlowToken;
import org.sallyport.core.access.NonIpsecBinding;
import org.sallyport.core.access.RegisteredIdentitySet;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.aka.Ck;
import org.sallyport.core.aka.Ik;
import org.sallyport.core.aka.SessionKeys;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.ClientPort;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.Prefix;
import org.sallyport.core.net.ServerPort;
import org.sallyport.core.net.Transport;
import org.sallyport.core.registrar.AuthenticationResult;
import org.sallyport.core.registrar.Binding;
import org.sallyport.core.registrar.ContactRegistration;
import org.sallyport.core.registrar.Subscription;
import org.sallyport.core.sa.SaSetState;
import org.sallyport.core.sa.SaStore.StoredPhone;
import org.sallyport.core.sa.SaStore.StoredSet;
import org.sallyport.core.secagree.SaEnd;
import org.sallyport.core.secagree.Spi;
import org.sallyport.core.secagree.Transform;
import org.sallyport.core.settings.AccessMechanism;

/**
 * What the CSCFs hold for two phones: one on IPsec, in the middle of a re-authentication, and one
 * on Early IMS. The stored fixture holds just this, so a value may never change.
 */
public final class MadeUpState {
  private static final Instant EXPIRES = Instant.parse("2100-01-01T00:00:00.123Z");
  private static final Impi ANN = new Impi("001010000000001@ims.test");
  private static final Impi BOB = new Impi("001010000000002@ims.test");
  private static final String ROUTE = "<sip:orig@127.0.0.1:6060;lr>";

  /** SIP can carry all of this in a quoted string. */
  private static final String ODD = "\\\0 \uffff0 \u00e9\ud83d\udcde '%";

  public static final List<StoredPhone> PHONES =
      List.of(
          new StoredPhone(
              ueContext(ANN, 1, Transport.TCP),
              List.of(
                  set(1, "hmac-sha-1-96/aes-cbc", SaSetState.OLD),
                  set(2, "null/aes-gcm", SaSetState.CURRENT))));

  public static final List<NonIpsecBinding> ASSOCIATIONS =
      List.of(
          new NonIpsecBinding(
              ueContext(BOB, 2, Transport.UDP),
              AccessMechanism.GIBA,
              new Flow(
                  Transport.UDP,
                  new InetSocketAddress(Addresses.parse("192.0.2.1"), 5060),
                  new InetSocketAddress(Addresses.parse("10.45.0.2"), 5062))));

  public static final List<ContactRegistration> REGISTRATIONS =
      List.of(
          registration(
              ANN,
              1,
              new AuthenticationResult(AccessMechanism.IPSEC, "bm9uY2U=", Optional.empty(), true)),
          registration(
              BOB,
              2,
              new AuthenticationResult(
                  AccessMechanism.GIBA, "", Optional.of(Prefix.parse("10.45.0.2")), false)));

  private MadeUpState() {}

  private static UeContext ueContext(Impi impi, int number, Transport transport) {
    RegisteredIdentitySet identitySet =
        new RegisteredIdentitySet(
            new Impu("sip:" + impi), identities(number), List.of(ROUTE), EXPIRES);
    return new UeContext(
        ContactKey.of(impi),
        new FlowToken("flow" + number),
        new DialogKey(octets(16, number)),
        transport,
        List.of(identitySet));
  }

  private static StoredSet set(int number, String transform, SaSetState state) {
    return new StoredSet(
        new SaSet(
            Addresses.parse("2001:db8:46::1"),
            end(0xffff_ff00L + 2 * number, 50_000 + number, 50_100),
            Addresses.parse("2001:db8:45::1"),
            end(1000 + 2 * number, 5100 + number, 6100),
            Transform.parse(transform),
            new SessionKeys(new Ck(octets(16, 10 + number)), new Ik(octets(16, 20 + number)))),
        state,
        EXPIRES);
  }

  private static SaEnd end(long spi, int portC, int portS) {
    return new SaEnd(new Spi(spi), new Spi(spi + 1), new ClientPort(portC), new ServerPort(portS));
  }

  private static ContactRegistration registration(
      Impi impi, int number, AuthenticationResult authentication) {
    Impu barred = new Impu("sip:" + impi);
    String contact = "<sip:phone" + number + "@192.0.2.9>;note=\"" + ODD + "\"";
    return new ContactRegistration(
        ContactKey.of(impi),
        authentication,
        List.of("<sip:flow" + number + "@127.0.0.1:5070;lr>"),
        List.of(
            new Binding(
                barred,
                identities(number),
                List.of(barred),
                Map.of(),
                contact,
                "call" + number,
                7,
                EXPIRES)),
        List.of(
            new Subscription(
                "watch" + number,
                "<" + barred + ">;tag=a",
                "\"" + ODD + "\" <" + barred + ">;tag=b",
                "sip:phone" + number + "@192.0.2.9",
                List.of("<sip:127.0.0.1:5070;lr>", ROUTE),
                "reg",
                3,
                EXPIRES)));
  }

  private static List<Impu> identities(int number) {
    return List.of(new Impu("sip:+155" + number + "@ims.test"), new Impu("tel:+155" + number));
  }

  private static byte[] octets(int length, int value) {
    byte[] octets = new byte[length];
    Arrays.fill(octets, (byte) value);
    return octets;
  }
}
