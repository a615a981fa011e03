import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.sallyport.core.aka.AkaAlgorithm;
import org.sallyport.core.aka.K;
import org.sallyport.core.aka.Milenage;
import org.sallyport.core.aka.Op;
import org.sallyport.core.aka.Opc;
import org.sallyport.core.aka.SessionKeys;
import org.sallyport.core.aka.Sqn;
import org.sallyport.core.aka.Usim;
import org.sallyport.core.aka.XorAlgorithm;
import org.sallyport.core.esp.Side;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.identity.Imsi;
import org.sallyport.core.identity.Msisdn;
import org.sallyport.core.net.Transport;
import org.sallyport.core.secagree.Transform;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.core.settings.BackendChoice;
import org.sallyport.ipsec.IpsecBackends;
import org.sallyport.ipsec.IpsecOptions;
import org.sallyport.phone.Phone;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.phone.Phones;
import org.sallyport.phone.access.SaState;
import org.sallyport.phone.gateway.Gateway;
import org.sallyport.phone.tls.TlsOptions;

/** Registers a phone of each kind, and ends without de-registering. Arguments: ca.pem, key file. */
public final class RegisterPhones {
  private static final InetSocketAddress V4 = new InetSocketAddress("10.52.0.1", 5062);
  private static final InetSocketAddress V6 = new InetSocketAddress("2001:db8:52::1", 5062);

  private static Phones phones;

  public static void main(String[] arguments) throws Exception {
    phones =
        new Phones(IpsecBackends.open(new IpsecOptions(BackendChoice.USERSPACE, Side.UE, null)));
    Gateway gateway =
        new Gateway(host(100), new InetSocketAddress("10.52.0.1", 1813), "made-up-secret");

    Phone first = subscribe(withSim(1, milenage(1), host(1), V4).transforms(Transform.GCM));
    SessionKeys keys = first.sa(SaState.CURRENT).set().keys();
    Files.writeString(Path.of(arguments[1]), keys.ck().hex() + "\n" + keys.ik().hex() + "\n");

    InetAddress v6 = InetAddress.getByName("2001:db8:46:fa02::1");
    register(
        withSim(2, new Milenage(new K(key(2)), new Op(key(0xf2))), v6, V6)
            .transport(Transport.TCP)
            .transforms(Transform.SHA2_AES));
    register(withSim(3, new XorAlgorithm(new K(key(3))), host(3), V4).release5());
    subscribe(
        PhoneConfig.withoutAka(imsi(4), host(4), V4)
            .bearer(gateway.activate(imsi(4), new Msisdn("15550004"), host(4))));
    TlsOptions tls = TlsOptions.trusting(Path.of(arguments[0]), "pcscf." + imsi(5).homeDomain(2));
    register(
        PhoneConfig.withoutAka(imsi(5), host(5), V4)
            .impi(new Impi("desk@office.test"))
            .impu(new Impu("sip:desk@office.test"))
            .access(AccessMechanism.TLS)
            .tls(tls, "made-up-password"));
    register(withSim(6, milenage(6), host(6), V4).access(AccessMechanism.AKA_UNPROTECTED));
    register(withSim(7, milenage(7), InetAddress.getByName("192.168.1.2"), V4).natTraversal());
    gateway.activate(imsi(8), new Msisdn("15550008"), InetAddress.getByName("2001:db8:46:fa08::1"));
    Runtime.getRuntime().halt(0);
  }

  private static Phone register(PhoneConfig config) {
    Phone phone = phones.create(config);
    phone.register().orThrow();
    return phone;
  }

  private static Phone subscribe(PhoneConfig config) {
    Phone phone = register(config);
    phone.subscribe();
    phone.awaitNotification();
    return phone;
  }

  private static PhoneConfig withSim(
      int number, AkaAlgorithm algorithm, InetAddress address, InetSocketAddress pcscf) {
    return new PhoneConfig(imsi(number), new Usim(algorithm, Sqn.ZERO), address, pcscf);
  }

  private static Milenage milenage(int number) {
    return new Milenage(new K(key(number)), new Opc(key(0xf0 + number)));
  }

  private static Imsi imsi(int number) {
    return new Imsi("00101000000000" + number);
  }

  private static InetAddress host(int number) throws Exception {
    return InetAddress.getByName("10.46.250." + number);
  }

  private static byte[] key(int octet) {
    byte[] key = new byte[16];
    Arrays.fill(key, (byte) octet);
    return key;
  }
}
