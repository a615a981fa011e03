package org.sallyport.core.settings;

import java.util.List;
import java.util.Optional;

/**
 * The settings for the names on Cx, and for the vectors that it carries. {@link SettingKeys}
 * includes them.
 */
public final class CxKeys {
  public static final Setting<Optional<String>> HSS_REALM =
      new Setting<>(
          "hss-realm",
          "",
          "The external HSS's Diameter realm. Set it if hss names a relay in another realm. If it is not set, the realm in the CEA is used.",
          Parsers.optional(Parsers::domain));
  public static final Setting<Optional<String>> DIAMETER_HOST =
      new Setting<>(
          "diameter-host",
          "",
          "The Origin-Host by which an external HSS knows this node. If it is not set, a single node is cscf.DOMAIN.",
          Parsers.optional(Parsers::domain));
  public static final Setting<Optional<String>> DIAMETER_REALM =
      new Setting<>(
          "diameter-realm",
          "",
          "The Origin-Realm by which an external HSS knows this node. If it is not set, it is DOMAIN.",
          Parsers.optional(Parsers::domain));
  public static final Setting<Boolean> CLEAR_SEPARATION_BIT =
      new Setting<>(
          "clear-separation-bit",
          "false",
          "Whether the built-in HSS clears the AMF separation bit in its vectors. Turn it on if the SIMs also attach to LTE or 5G.",
          Parsers::bool);

  static final List<Setting<?>> ALL =
      List.of(HSS_REALM, DIAMETER_HOST, DIAMETER_REALM, CLEAR_SEPARATION_BIT);

  private CxKeys() {}
}
