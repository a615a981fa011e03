package org.sallyport.core.settings;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;

/** The settings that name the policy functions. {@link SettingKeys} includes them. */
public final class PolicyKeys {
  public static final Setting<Optional<InetSocketAddress>> PCRF =
      new Setting<>(
          "pcrf",
          "",
          "The PCRF that gives 4G phones their bearers over Rx, as aaa://HOST:PORT.",
          Parsers.optional(Parsers::diameterUri));
  public static final Setting<Optional<String>> PCRF_REALM =
      new Setting<>(
          "pcrf-realm",
          "",
          "The PCRF's Diameter realm. Set it if pcrf names a relay in another realm. If it is not set, the realm in the CEA is used.",
          Parsers.optional(Parsers::domain));
  public static final Setting<Optional<String>> RX_HOST =
      new Setting<>(
          "rx-host",
          "",
          "The Origin-Host by which the PCRF knows this node. If it is not set, a single node is pcscf.DOMAIN.",
          Parsers.optional(Parsers::domain));
  public static final Setting<Optional<InetSocketAddress>> PCF =
      new Setting<>(
          "pcf",
          "",
          "The PCF that gives 5G phones their QoS flows over N5, as http://HOST:PORT.",
          Parsers.optional(Parsers::httpUri));
  public static final Setting<Optional<InetAddress>> N5_ADDRESS =
      new Setting<>(
          "n5-address",
          "",
          "The address at which the PCF reaches this node. If it is not set, it is core-address.",
          Parsers.optional(Parsers::ownAddress));
  public static final Setting<Integer> N5_PORT =
      new Setting<>(
          "n5-port",
          "7780",
          "The port on which this node takes the PCF's requests, if pcf is set.",
          Parsers.port());

  static final List<Setting<?>> ALL = List.of(PCRF, PCRF_REALM, RX_HOST, PCF, N5_ADDRESS, N5_PORT);

  private PolicyKeys() {}

  /** Where the PCF sends its requests. */
  public static InetSocketAddress callbackOf(Settings settings) {
    return new InetSocketAddress(
        settings.get(N5_ADDRESS).orElse(settings.get(SettingKeys.CORE_ADDRESS)),
        settings.get(N5_PORT));
  }
}
