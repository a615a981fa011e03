package org.sallyport.sipapp.lab;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import org.sallyport.api.SaListing;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.phone.tls.TlsOptions;

/** Subscribers with a password, and their phones. */
public final class Tls {
  public static final String PASSWORD = "a-password-of-the-lab";
  public static final Path CA = Lab.DATA.resolve("tls/ca.pem");

  private static final Lab LAB = Lab.get();

  private Tls() {}

  /** One that has SIM keys as well. */
  public static MadeUpSim subscriber() {
    MadeUpSim sim = LAB.unknownSubscriber();
    LAB.load(
        "imsi,ki,opc,msisdn,password",
        MadeUpSim.file(List.of(sim)).lines().toList().get(1) + "," + PASSWORD);
    return sim;
  }

  public static TlsOptions options() {
    try {
      return TlsOptions.trusting(CA, "pcscf." + Lab.DOMAIN);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static User user(TlsOptions options) {
    return user(options, config -> config);
  }

  public static User user(TlsOptions options, UnaryOperator<PhoneConfig> change) {
    return phone(
        subscriber(), LAB.newAddress(), config -> change.apply(config.tls(options, PASSWORD)));
  }

  public static User phone(MadeUpSim sim, InetAddress address, UnaryOperator<PhoneConfig> change) {
    return User.of(
        sim,
        address,
        config -> change.apply(config.access(AccessMechanism.TLS).tls(options(), PASSWORD)));
  }

  /** The server's row for the user. */
  public static SaListing.NonIpsecPhone row(User user) {
    List<SaListing.NonIpsecPhone> rows = LAB.api().sas(user.impi()).associations();
    assertThat(rows).hasSize(1);
    return rows.get(0);
  }
}
