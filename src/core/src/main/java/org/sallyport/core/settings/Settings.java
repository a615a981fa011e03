package org.sallyport.core.settings;

import java.net.Inet4Address;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sallyport.core.identity.DialPlan;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Port;
import org.sallyport.core.secagree.SecurityPolicy;

/** A complete, checked and immutable choice of settings. */
public final class Settings {
  /** Of the element in WildFly's configuration whose attributes are the stored settings. */
  public static final String XML_NAMESPACE = "urn:sallyport:1.0";

  /** The system property in which {@code run} says which stored settings it has taken back. */
  public static final String ROLLBACK_PROPERTY = "org.sallyport.rollback";

  private final Map<String, String> given;
  private final Map<String, Object> values = new HashMap<>();

  private Settings(Map<String, String> given) {
    this.given = Map.copyOf(given);
    for (String name : given.keySet()) {
      if (SettingKeys.named(name).isEmpty()) {
        throw new IllegalArgumentException(
            "There is no setting '"
                + name
                + "'. The settings are: "
                + SettingKeys.all().stream().map(Setting::name).collect(Collectors.joining(", "))
                + ".");
      }
    }
    for (Setting<?> setting : SettingKeys.all()) {
      values.put(setting.name(), setting.parse(text(setting)));
    }
  }

  private Settings(Map<String, String> given, Map<String, Object> parsed) {
    this.given = Map.copyOf(given);
    values.putAll(parsed);
  }

  /**
   * The defaults, overridden by name.
   *
   * @throws IllegalArgumentException with a sentence for the operator
   */
  public static Settings of(Map<String, String> given) {
    Settings settings = new Settings(given);
    Consistency.check(settings);
    return settings;
  }

  /** The defaults, overridden by the stored settings, and those by the properties. */
  public static Settings from(Map<String, String> stored, Properties properties) {
    Map<String, String> given = new HashMap<>(stored);
    given.putAll(overrides(properties));
    return of(given);
  }

  /** The properties {@code sallyport.NAME}, by NAME. */
  public static Map<String, String> overrides(Properties properties) {
    Map<String, String> given = new HashMap<>();
    for (String key : properties.stringPropertyNames()) {
      if (key.startsWith(Setting.PROPERTY_PREFIX)) {
        given.put(key.substring(Setting.PROPERTY_PREFIX.length()), properties.getProperty(key));
      }
    }
    return given;
  }

  /** The settings whose values are not the other's. */
  List<Setting<?>> differences(Settings other) {
    return SettingKeys.all().stream()
        .filter(setting -> !get(setting).equals(other.get(setting)))
        .toList();
  }

  /** These settings with some values of the other, unless that breaks a rule. */
  Optional<Settings> taking(List<Setting<?>> some, Settings other) {
    Map<String, String> texts = new HashMap<>(given);
    Map<String, Object> parsed = new HashMap<>(values);
    for (Setting<?> setting : some) {
      texts.put(setting.name(), other.text(setting));
      parsed.put(setting.name(), other.get(setting));
    }
    Settings mixed = new Settings(texts, parsed);
    try {
      Consistency.check(mixed);
      return Optional.of(mixed);
    } catch (IllegalArgumentException e) {
      return Optional.empty();
    }
  }

  @SuppressWarnings("unchecked") // Each value was made by its own setting's parser.
  public <T> T get(Setting<T> setting) {
    return (T) Objects.requireNonNull(values.get(setting.name()));
  }

  /** The value as the operator wrote it, or the default. */
  public String text(Setting<?> setting) {
    return given.getOrDefault(setting.name(), defaultText(setting)).strip();
  }

  private String defaultText(Setting<?> setting) {
    boolean followsMinimum =
        setting.equals(SettingKeys.MAX_EXPIRES)
            && get(SettingKeys.MIN_EXPIRES)
                    .compareTo(SettingKeys.MAX_EXPIRES.parse(setting.defaultText()))
                > 0;
    return followsMinimum ? text(SettingKeys.MIN_EXPIRES) : setting.defaultText();
  }

  public DialPlan dialPlan() {
    return new DialPlan(
        get(NumberKeys.COUNTRY_CODE),
        get(NumberKeys.NATIONAL_PREFIX),
        get(NumberKeys.INTERNATIONAL_PREFIX));
  }

  public SecurityPolicy securityPolicy() {
    return new SecurityPolicy(
        allows(AccessMechanism.IPSEC) ? get(SettingKeys.ALGORITHMS) : List.of(),
        get(SettingKeys.CONFIDENTIALITY),
        get(SettingKeys.LEGACY_ALGORITHMS),
        get(SettingKeys.RELEASE5),
        allows(AccessMechanism.TLS));
  }

  /** Every port_pc, and port_ps. */
  public List<Port> protectedPorts() {
    List<Port> ports = new ArrayList<>(get(SettingKeys.PORT_PC));
    ports.add(get(SettingKeys.PORT_PS));
    return ports;
  }

  /** The other ports that this run opens. */
  public List<Integer> unprotectedPorts() {
    List<Setting<Integer>> inUse =
        new ArrayList<>(
            List.of(
                SettingKeys.SIP_PORT,
                SettingKeys.PCSCF_PORT,
                SettingKeys.ICSCF_PORT,
                SettingKeys.SCSCF_PORT,
                SettingKeys.HTTP_PORT,
                SettingKeys.MANAGEMENT_PORT));
    if (runs(NodeRole.HSS)) {
      inUse.add(SettingKeys.HSS_PORT);
    }
    if (isClustered()) {
      inUse.add(SettingKeys.CLUSTER_PORT);
    }
    if (allows(AccessMechanism.TLS)) {
      inUse.add(SettingKeys.TLS_PORT);
    }
    if (!get(WebKeys.WEB_LISTEN).isEmpty()) {
      inUse.add(WebKeys.WEB_PORT);
    }
    if (takesAccounting()) {
      inUse.add(SettingKeys.RADIUS_PORT);
    }
    return Stream.concat(inUse.stream().map(this::get), get(PeerKeys.SCSCF_TLS_PORT).stream())
        .toList();
  }

  /** Whether the host may send SIP or Cx to the core address. */
  public boolean isCorePeer(InetAddress address) {
    return isNode(address) || get(SettingKeys.CORE_PEERS).contains(address);
  }

  /** Whether it may, and is not of our cluster. */
  public boolean isOutsidePeer(InetAddress address) {
    return isCorePeer(address) && !isNode(address);
  }

  /** Whether the P-CSCF stands before another core's I- and S-CSCF. */
  public boolean hasOtherHomeNetwork() {
    return get(PeerKeys.HOME_NETWORK).isPresent();
  }

  /** Whether the subscribers are those in our database, on whichever node the HSS runs. */
  public boolean usesBuiltInHss() {
    return get(SettingKeys.HSS).isEmpty() && (!hasOtherHomeNetwork() || runs(NodeRole.HSS));
  }

  /** Whether it is the core address of a node of our cluster, or of one of its pairs. */
  public boolean isNode(InetAddress address) {
    for (PcscfPair pair : get(PairKeys.PAIRS)) {
      if (pair.address().equals(address)) {
        return true;
      }
    }
    return get(SettingKeys.CLUSTER).contains(address);
  }

  /** The one that this node is in. */
  public Optional<PcscfPair> pair() {
    for (PcscfPair pair : get(PairKeys.PAIRS)) {
      if (pair.nodes().contains(get(SettingKeys.CORE_ADDRESS))) {
        return Optional.of(pair);
      }
    }
    return Optional.empty();
  }

  /** Where the P-CSCF speaks with the core. */
  public InetAddress pcscfAddress() {
    return pair().map(PcscfPair::address).orElseGet(() -> get(SettingKeys.CORE_ADDRESS));
  }

  /** Under which the P-CSCF's rows are stored. Empty outside a cluster. */
  public String pcscfName() {
    return isClustered() ? Addresses.text(pcscfAddress()) : "";
  }

  /** Those that this node has only while it serves for its pair. */
  public List<InetAddress> sharedAddresses() {
    return pair().isEmpty()
        ? List.of()
        : Stream.concat(get(SettingKeys.LISTEN).stream(), Stream.of(pcscfAddress()))
            .distinct()
            .toList();
  }

  /** Where the HSS takes RADIUS accounting, which it does on a standby too. */
  public List<InetAddress> accountingAddresses() {
    return pair().isEmpty() ? get(SettingKeys.LISTEN) : List.of(get(SettingKeys.CORE_ADDRESS));
  }

  public boolean isClustered() {
    return !get(SettingKeys.CLUSTER).isEmpty();
  }

  /** What the cluster calls this node. Empty outside one. */
  public String nodeName() {
    return isClustered() ? Addresses.text(get(SettingKeys.CORE_ADDRESS)) : "";
  }

  /** An outside HSS takes the place of the role hss. */
  public boolean runs(NodeRole role) {
    return get(SettingKeys.ROLES).contains(role)
        && (role != NodeRole.HSS || get(SettingKeys.HSS).isEmpty());
  }

  /** Whether IPsec may cross a NAT on this address's IP version. */
  public boolean traversesNatFrom(InetAddress address) {
    return get(SettingKeys.NAT_TRAVERSAL)
        && allows(AccessMechanism.IPSEC)
        && address instanceof Inet4Address;
  }

  public boolean takesEarlyImsFrom(InetAddress source) {
    return allows(AccessMechanism.GIBA)
        && get(SettingKeys.GIBA_NETWORKS).stream().anyMatch(range -> range.contains(source));
  }

  public boolean allows(AccessMechanism mechanism) {
    return get(SettingKeys.MECHANISMS).contains(mechanism);
  }

  /** Whether the built-in HSS listens for RADIUS accounting. */
  public boolean takesAccounting() {
    return !get(SettingKeys.RADIUS_CLIENTS).isEmpty();
  }
}
