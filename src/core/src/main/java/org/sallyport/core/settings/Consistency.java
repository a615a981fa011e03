package org.sallyport.core.settings;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.EncapsulationPort;
import org.sallyport.core.net.Port;

/** The rules that span several settings. */
final class Consistency {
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
        .ifPresent(uri -> checkEcscf(uri, settings.get(SettingKeys.CORE_ADDRESS)));
    checkRoles(settings);
    checkCluster(settings);
    checkServersAndRoutes(settings);
    checkDiameterNames(settings);
    checkEarlyIms(settings);
    settings.get(PolicyKeys.PCF).ifPresent(pcf -> checkPcf(pcf, settings));
    checkPorts(settings);
  }

  /** A mistake here would otherwise show only when somebody needs help. */
  private static void checkEcscf(String uri, InetAddress core) {
    Optional<InetAddress> host =
        Addresses.literal(uri.replaceAll("^sip:([^@]*@)?|(:[0-9]+)?(;.*)?$", ""));
    require(
        host.isPresent(), "The setting e-cscf must name an IP address, as in sip:192.0.2.7:5060.");
    require(
        host.get().getClass() == core.getClass()
            && (host.get().isLoopbackAddress() || !core.isLoopbackAddress()),
        "The setting e-cscf cannot be reached from core-address. Set that to an address on its network.");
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
          !settings.runs(NodeRole.PCSCF) || settings.runs(NodeRole.ICSCF),
          "The role pcscf needs the role icscf." + cure);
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
    servers.forEach(
        server -> checkOutsider(SettingKeys.APPLICATION_SERVERS, server.address(), settings));
    routes.forEach(route -> checkOutsider(SettingKeys.ROUTES, route.hop().getAddress(), settings));
    List<String> names =
        servers.stream().map(ApplicationServer::name).filter(name -> !name.isEmpty()).toList();
    require(
        Set.copyOf(names).size() == names.size(),
        "The setting application-servers gives one name two addresses.");
    require(
        routes.stream().map(Route::match).distinct().count() == routes.size(),
        "The setting routes gives one prefix or domain two hops.");
    require(
        routes.stream().noneMatch(route -> route.match().equals(settings.get(SettingKeys.DOMAIN))),
        "The setting routes names the home domain. Route its numbers by their prefix.");
    require(
        routes.stream()
            .noneMatch(
                route ->
                    servers.stream()
                        .anyMatch(server -> server.address().equals(route.hop().getAddress()))),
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

  private static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new IllegalArgumentException(otherwise);
    }
  }
}
