package org.sallyport.management.phones;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.sallyport.core.access.NonIpsecBinding;
import org.sallyport.core.access.NonIpsecBindings;
import org.sallyport.core.access.RegisteredIdentitySet;
import org.sallyport.core.access.StoreWriter;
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
import org.sallyport.core.net.ServerPort;
import org.sallyport.core.net.Transport;
import org.sallyport.core.sa.SaSetState;
import org.sallyport.core.sa.SaStore;
import org.sallyport.core.sa.SaTable;
import org.sallyport.core.sa.SaTableDependencies;
import org.sallyport.core.secagree.SaEnd;
import org.sallyport.core.secagree.Spi;
import org.sallyport.core.secagree.Transform;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;

/** Tables of made-up phones, with no back end and no store. */
final class SyntheticPhones {
  static final String DOMAIN = SettingKeys.DOMAIN.defaultText();

  private final Random random = new Random(1);
  private final SaTable table =
      new SaTable(
          new SaTableDependencies(
              () -> Settings.of(Map.of()),
              InstantSource.system(),
              random,
              null,
              null,
              new StoreWriter(Runnable::run),
              null));
  private final NonIpsecBindings bindings =
      new NonIpsecBindings(InstantSource.system(), random, null, null, null);

  /** Every tenth is on Early IMS and the rest on IPsec. Every fourth has IPv6. */
  static LivePhones of(int count) {
    SyntheticPhones made = new SyntheticPhones();
    IntStream.range(0, count).forEach(made::add);
    return new LivePhones(made.table, made.bindings);
  }

  static String impi(int serial) {
    return "00101%010d@%s".formatted(serial, DOMAIN);
  }

  private void add(int serial) {
    boolean v6 = serial % 4 == 3;
    InetAddress address =
        Addresses.parse(
            v6
                ? "2001:db8:%x:%x::1".formatted(1 + (serial >> 16), serial & 0xffff)
                : "10.%d.%d.%d".formatted(serial >> 16, serial >> 8 & 255, serial & 255));
    InetAddress pcscf = Addresses.parse(v6 ? "2001:db8::1" : "192.0.2.1");
    Instant expires = Instant.now().plus(Duration.ofDays(1));
    Impu tel = new Impu("tel:+1555%07d".formatted(serial));
    Impu sip = new Impu("sip:+1555%07d@%s".formatted(serial, DOMAIN));
    UeContext phone =
        UeContext.fresh(ContactKey.of(new Impi(impi(serial))), random)
            .with(
                new RegisteredIdentitySet(sip, List.of(sip, tel), List.of(), expires),
                Transport.UDP,
                Instant.now());
    if (serial % 10 == 0) {
      Flow origin =
          new Flow(
              Transport.UDP,
              new InetSocketAddress(pcscf, 5060),
              new InetSocketAddress(address, 5060));
      bindings.restore(new NonIpsecBinding(phone, AccessMechanism.GIBA, origin));
    } else {
      SaSet set =
          new SaSet(
              address,
              end(256),
              pcscf,
              end(1000 + 2L * serial),
              Transform.GCM,
              new SessionKeys(new Ck(new byte[16]), new Ik(new byte[16])));
      table.restore(
          new SaStore.StoredPhone(
              phone, List.of(new SaStore.StoredSet(set, SaSetState.CURRENT, expires))));
    }
  }

  private static SaEnd end(long spi) {
    return new SaEnd(new Spi(spi), new Spi(spi + 1), new ClientPort(6000), new ServerPort(7000));
  }
}
