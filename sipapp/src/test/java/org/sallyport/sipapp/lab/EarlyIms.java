package org.sallyport.sipapp.lab;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.stream.Collectors;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.phone.gateway.Bearer;
import org.sallyport.phone.gateway.Gateway;

/** The lab's gateway, and subscribers whose phones are attached through it. */
public final class EarlyIms {
  public static final String SECRET = "known-to-the-lab";

  /** For {@link LabTest}, with the setting mechanisms beside it. */
  public static final String SETTINGS =
      " giba-networks=10.46.0.0/16,2001:db8:46::/48 radius-clients=10.45.0.254 radius-secret="
          + SECRET;

  /** A server that has IPsec, TLS and Early IMS. */
  public static final String WITH_ALL = "mechanisms=ipsec,tls,giba" + SETTINGS;

  private static final Lab LAB = Lab.get();

  private EarlyIms() {}

  public static Gateway gateway() {
    return new Gateway(
        Addresses.parse("10.45.0.254"), new InetSocketAddress(Lab.SERVER_V4, 1813), SECRET);
  }

  public static Bearer bearer(MadeUpSim sim, InetAddress address) {
    return gateway().activate(sim.imsi(), sim.msisdn(), address);
  }

  /** A phone that has only Early IMS, and names this SIM whoever's bearer it is on. */
  public static User on(Bearer bearer, MadeUpSim sim) {
    return User.of(
        sim, bearer.address(), config -> config.access(AccessMechanism.GIBA).bearer(bearer));
  }

  /** A new subscriber on a new bearer. It has sent no SIP yet. */
  public static User attached(AccessMechanism... mechanisms) {
    MadeUpSim sim = LAB.newSubscriber();
    Bearer bearer = bearer(sim, LAB.newAddress());
    return User.of(sim, bearer.address(), config -> config.mechanisms(mechanisms).bearer(bearer));
  }

  /** The same with a plain SIM, in a phone that tries IMS AKA first. */
  public static User withPlainSim() {
    MadeUpSim sim = LAB.unknownSubscriber();
    LAB.load("imsi,msisdn,auth", sim.imsi() + "," + sim.msisdn() + ",sim");
    Bearer bearer = bearer(sim, LAB.newAddress());
    PhoneConfig config =
        PhoneConfig.withoutAka(
            sim.imsi(), bearer.address(), new InetSocketAddress(Lab.SERVER_V4, 5060));
    config.domain(LAB.settings().get(SettingKeys.DOMAIN)).automatic(false);
    return new User(
        sim,
        LAB.phone(config.mechanisms(AccessMechanism.IPSEC, AccessMechanism.GIBA).bearer(bearer)));
  }

  /**
   * Registers, and gives the statuses that the phone received and the mechanism that it ended on.
   */
  public static String registering(User user) {
    user.phone().register();
    return user.phone().history().stream()
            .filter(trace -> !trace.isSent() && !trace.isRetransmission())
            .map(trace -> trace.message().status() + " ")
            .collect(Collectors.joining())
        + user.phone().registration().map(done -> done.mechanism().token()).orElse("none");
  }
}
