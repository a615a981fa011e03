package org.sallyport.core.settings;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Destination;
import org.sallyport.core.net.EncapsulationPort;
import org.sallyport.core.net.Port;

/** The rules that span several settings. */
final class Consistency {
  private static final int MAX_HOPS = 256;

  private Consistency() {}

  static void check(Settings settings) {
    List<Port> protectedPorts = settings.protectedPorts();
    require(
        settings.get(SettingKeys.PORT_PC).size() >= 3,
        "The setting port-pc needs three ports, since a phone can have three SA sets.");

    require(
        protectedPorts.stream().noneMatch(Port::isStandardSip),
        "The settings port-ps and port-pc may not use 5060 or 5061 (TS 33.203 7.1).");

    require(
        !settings.allows(AccessMechanism.IPSEC)
            || !settings.securityPolicy().priorities().isEmpty(),
        "No pair in the setting algorithms is allowed by the settings confidentiality and legacy-algorithms.");

    require(
        settings.get(SettingKeys.MIN_EXPIRES).compareTo(settings.get(SettingKeys.MAX_EXPIRES)) <= 0,
        "The setting min-expires is above max-expires.");
    settings
        .get(SettingKeys.E_CSCF)
        .ifPresent(uri -> checkReachable(SettingKeys.E_CSCF, Destination.parse(uri), settings));
    settings.get(PeerKeys.HOME_NETWORK).ifPresent(home -> checkHomeNetwork(home, settings));
    checkRoles(settings);
    checkCluster(settings);
    PairKeys.check(settings);
    checkServersAndRoutes(settings);
    checkDiameterNames(settings);
    checkEarlyIms(settings);
    settings.get(PolicyKeys.PCF).ifPresent(pcf -> checkPcf(pcf, settings));
    checkPorts(settings);
  }

  /** A mistake here would otherwise show only when somebody needs it. */
  private static void checkReachable(Setting<?> setting, Destination peer, Settings settings) {
    InetAddress core = settings.get(SettingKeys.CORE_ADDRESS);
    require(
        peer.address().stream()
            .allMatch(
                host ->
                    host.getClass() == core.getClass()
                        && (host.isLoopbackAddress() || !core.isLoopbackAddress())),
        "The setting "
            + setting.name()
            + " cannot be reached from core-address. Set that to an address on its network.");
  }

  private static void checkHomeNetwork(Destination home, Settings settings) {
    require(
        settings.runs(NodeRole.PCSCF)
            && !settings.runs(NodeRole.ICSCF)
            && !settings.runs(NodeRole.SCSCF)
            && (!settings.isClustered() || settings.pair().isPresent()),
        "The setting home-network is for a P-CSCF without our I- and S-CSCF. Set roles=pcscf, and no cluster except for a pair.");
    checkReachable(PeerKeys.HOME_NETWORK, home, settings);
  }

  /** Its requests would be lost in silence, and calls would outlive their connections. */
  private static void checkPcf(InetSocketAddress pcf, Settings settings) {
    boolean isLocal =
        pcf.isUnresolved()
            ? pcf.getHostString().equalsIgnoreCase("localhost")
            : pcf.getAddress().isLoopbackAddress();
    require(
        isLocal || !PolicyKeys.callbackOf(settings).getAddress().isLoopbackAddress(),
        "The PCF cannot reach this node on loopback. Set n5-address to an address on its network.");
  }

  /** Only a cluster tells a node where the functions are that it lacks. */
  private static void checkRoles(Settings settings) {
    require(
        Stream.of(NodeRole.values()).anyMatch(settings::runs),
        "The setting roles names only the built-in HSS, but hss names an outside one.");
    if (!settings.isClustered()) {
      String cure = " Add it, or name the other nodes in the setting cluster.";
      require(
          !settings.runs(NodeRole.PCSCF)
              || settings.runs(NodeRole.ICSCF)
              || settings.hasOtherHomeNetwork(),
          "The role pcscf needs the role icscf." + cure + " Or name another core in home-network.");
      require(
          !settings.runs(NodeRole.ICSCF) || settings.runs(NodeRole.SCSCF),
          "The role icscf needs the role scscf." + cure);
      require(
          !settings.runs(NodeRole.SCSCF)
              || settings.runs(NodeRole.HSS)
              || !settings.get(SettingKeys.HSS).isEmpty(),
          "The role scscf needs the role hss." + cure);
    }
  }

  private static void checkCluster(Settings settings) {
    if (settings.isClustered()) {
      InetAddress core = settings.get(SettingKeys.CORE_ADDRESS);
      require(
          settings.isNode(core),
          "The setting cluster lacks this node's core-address, "
              + Addresses.text(core)
              + ". Set core-address to this node's entry in that list.");
      require(
          settings.get(SettingKeys.CLUSTER).stream()
              .allMatch(node -> node.getClass() == core.getClass()),
          "The setting cluster mixes IPv4 and IPv6. Use one of them.");
      require(
          settings.get(SettingKeys.DATABASE).isPresent(),
          "The nodes of a cluster share one PostgreSQL database. Name it in the setting database.");
    }
  }

  private static void checkServersAndRoutes(Settings settings) {
    List<ApplicationServer> servers = settings.get(SettingKeys.APPLICATION_SERVERS);
    List<Route> routes = settings.get(SettingKeys.ROUTES);
    List<InetAddress> serverAddresses =
        servers.stream().flatMap(server -> server.address().stream()).toList();
    List<InetAddress> hopAddresses =
        routes.stream().flatMap(route -> route.hop().address().stream()).toList();
    serverAddresses.forEach(
        address -> checkOutsider(SettingKeys.APPLICATION_SERVERS, address, settings));
    hopAddresses.forEach(address -> checkOutsider(SettingKeys.ROUTES, address, settings));
    List<String> names =
        servers.stream().map(ApplicationServer::name).filter(name -> !name.isEmpty()).toList();
    require(
        Set.copyOf(names).size() == names.size(),
        "The setting application-servers gives one name two addresses.");
    require(
        routes.stream().map(Route::hop).distinct().count() <= MAX_HOPS,
        "The setting routes names more than " + MAX_HOPS + " hops.");
    require(
        routes.stream()
            .collect(
                Collectors.groupingBy(
                    route -> route.hop().host(),
                    Collectors.mapping(Route::isOverTls, Collectors.toSet())))
            .values()
            .stream()
            .allMatch(uses -> uses.size() == 1),
        "The setting routes names one host both with and without transport=tls.");
    require(
        routes.stream().noneMatch(route -> route.match().equals(settings.get(SettingKeys.DOMAIN))),
        "The setting routes names the home domain. Route its numbers by their prefix.");
    require(
        Collections.disjoint(serverAddresses, hopAddresses)
            && routes.stream().noneMatch(route -> names.contains(route.hop().host())),
        "One address is in both application-servers and routes, so every caller from outside would be believed. Give each role an address of its own.");
  }

  /** The core believes its own addresses about everything, integrity-protected included. */
  private static void checkOutsider(Setting<?> setting, InetAddress address, Settings settings) {
    InetAddress core = settings.get(SettingKeys.CORE_ADDRESS);
    String named = "The setting " + setting.name() + " names " + Addresses.text(address);
    require(
        !address.equals(core) && !settings.isCorePeer(address),
        named
            + ", which is also an address of the core and could register any user. Give it another.");
    require(
        address.getClass() == core.getClass()
            && (address.isLoopbackAddress() || !core.isLoopbackAddress()),
        named
            + ", which cannot be reached from core-address. Set that to an address on its network.");
  }

  /** The built-in HSS finds an S-CSCF, and its stand-ins, by their usual names. */
  private static void checkDiameterNames(Settings settings) {
    for (Setting<Optional<String>> name :
        List.of(CxKeys.DIAMETER_HOST, CxKeys.DIAMETER_REALM, CxKeys.HSS_REALM)) {
      require(
          settings.get(name).isEmpty() || !settings.get(SettingKeys.HSS).isEmpty(),
          "The setting " + name.name() + " is for an external HSS. Name one in the setting hss.");
    }
  }

  private static void checkEarlyIms(Settings settings) {
    require(
        !settings.allows(AccessMechanism.GIBA)
            || !settings.get(SettingKeys.GIBA_NETWORKS).isEmpty(),
        "The mechanism giba needs the setting giba-networks: the ranges whose gateway stops spoofed addresses.");
    if (settings.takesAccounting()) {
      require(
          settings.get(SettingKeys.RADIUS_SECRET).isPresent(),
          "The setting radius-clients needs radius-secret. Give it as radius-secret=@FILE.");
      require(
          settings.get(SettingKeys.HSS).isEmpty(),
          "The setting radius-clients is for the built-in HSS, but hss names an outside one. Send the accounting there.");
      require(
          settings.runs(NodeRole.HSS),
          "The setting radius-clients needs the role hss. Send the accounting to a node that has it.");
    }
  }

  private static void checkPorts(Settings settings) {
    Set<Integer> taken = new HashSet<>();
    if (settings.get(SettingKeys.NAT_TRAVERSAL)) {
      taken.add(EncapsulationPort.STANDARD.number());
    }
    Stream.concat(
            settings.protectedPorts().stream().map(Port::number),
            settings.unprotectedPorts().stream())
        .forEach(
            port ->
                require(
                    taken.add(port), "Two settings name port " + port + ". Give each its own."));
  }

  static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new IllegalArgumentException(otherwise);
    }
  }
}
