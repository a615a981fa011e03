package org.sallyport.cli.run;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.nio.channels.DatagramChannel;
import java.nio.channels.NetworkChannel;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.UnsupportedAddressTypeException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.EncapsulationPort;
import org.sallyport.core.net.Transport;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.core.settings.Setting;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;

/** Tries each socket that the server will open. */
final class Ports {
  private Ports() {}

  /** A sentence for each address or port that the server could not use. */
  static List<String> problems(Settings settings) {
    List<String> problems = new ArrayList<>();
    for (InetAddress address : settings.get(SettingKeys.LISTEN)) {
      if (settings.runs(NodeRole.PCSCF)) {
        problems.addAll(forPhones(settings, address));
      }
      if (settings.takesAccounting()) {
        problems.addAll(
            tryAll(
                address,
                numbers(settings, List.of(SettingKeys.RADIUS_PORT)),
                List.of(Transport.UDP)));
      }
    }
    InetAddress core = settings.get(SettingKeys.CORE_ADDRESS);
    for (NodeRole role : NodeRole.values()) {
      if (settings.runs(role)) {
        problems.addAll(
            tryAll(
                core,
                numbers(settings, List.of(corePort(role))),
                role == NodeRole.HSS ? List.of(Transport.TCP) : Transport.PLAIN));
      }
    }
    if (settings.isClustered()) {
      problems.addAll(
          tryAll(
              core, numbers(settings, List.of(SettingKeys.CLUSTER_PORT)), List.of(Transport.TCP)));
    }
    problems.addAll(
        tryAll(
            Addresses.parse("127.0.0.1"),
            numbers(settings, List.of(SettingKeys.HTTP_PORT, SettingKeys.MANAGEMENT_PORT)),
            List.of(Transport.TCP)));
    return problems.stream().distinct().toList();
  }

  private static List<String> forPhones(Settings settings, InetAddress address) {
    List<String> problems = new ArrayList<>();
    Map<Integer, Setting<?>> ports = numbers(settings, List.of(SettingKeys.SIP_PORT));
    if (settings.allows(AccessMechanism.IPSEC)) {
      ports.put(settings.get(SettingKeys.PORT_PS).number(), SettingKeys.PORT_PS);
      settings
          .get(SettingKeys.PORT_PC)
          .forEach(port -> ports.put(port.number(), SettingKeys.PORT_PC));
    }
    problems.addAll(tryAll(address, ports, Transport.PLAIN));
    if (settings.traversesNatFrom(address)) {
      problems.addAll(
          tryAll(
              address,
              Map.of(EncapsulationPort.STANDARD.number(), SettingKeys.NAT_TRAVERSAL),
              List.of(Transport.UDP)));
    }
    if (settings.allows(AccessMechanism.TLS)) {
      problems.addAll(
          tryAll(
              address, numbers(settings, List.of(SettingKeys.TLS_PORT)), List.of(Transport.TCP)));
    }
    return problems;
  }

  private static Setting<Integer> corePort(NodeRole role) {
    return switch (role) {
      case PCSCF -> SettingKeys.PCSCF_PORT;
      case ICSCF -> SettingKeys.ICSCF_PORT;
      case SCSCF -> SettingKeys.SCSCF_PORT;
      case HSS -> SettingKeys.HSS_PORT;
    };
  }

  private static Map<Integer, Setting<?>> numbers(Settings settings, List<Setting<Integer>> ports) {
    Map<Integer, Setting<?>> numbers = new LinkedHashMap<>();
    ports.forEach(port -> numbers.put(settings.get(port), port));
    return numbers;
  }

  private static List<String> tryAll(
      InetAddress address, Map<Integer, Setting<?>> ports, List<Transport> transports) {
    if (bindError(new InetSocketAddress(address, 0), Transport.UDP).isPresent()) {
      return List.of(
          Addresses.text(address) + " is not an address of this machine. " + ownAddresses());
    }
    List<String> problems = new ArrayList<>();
    ports.forEach(
        (port, setting) -> {
          InetSocketAddress socket = new InetSocketAddress(address, port);
          transports.stream()
              .flatMap(
                  transport ->
                      bindError(socket, transport)
                          .map(
                              error ->
                                  "Cannot listen on "
                                      + transport
                                      + " "
                                      + Addresses.hostPort(socket)
                                      + " ("
                                      + error
                                      + "). "
                                      + (error.contains("denied")
                                          ? "Run as root"
                                          : "Stop the program that uses it")
                                      + otherCure(setting))
                          .stream())
              .findFirst()
              .ifPresent(problems::add);
        });
    return problems;
  }

  /** TS 33.203 Annex M fixes the port for NAT traversal. */
  private static String otherCure(Setting<?> setting) {
    return setting.equals(SettingKeys.NAT_TRAVERSAL)
        ? ", such as an IKE daemon, or give --set nat-traversal=false."
        : ", or choose another port with --set " + setting.name() + "=PORT.";
  }

  private static Optional<String> bindError(InetSocketAddress socket, Transport transport) {
    try (NetworkChannel channel =
        transport == Transport.UDP ? DatagramChannel.open() : ServerSocketChannel.open()) {
      channel.bind(socket);
      return Optional.empty();
    } catch (IOException | UnsupportedAddressTypeException e) {
      return Optional.of(String.valueOf(e.getMessage()));
    }
  }

  private static String ownAddresses() {
    try {
      return NetworkInterface.networkInterfaces()
          .flatMap(NetworkInterface::inetAddresses)
          .filter(address -> !address.isLinkLocalAddress())
          .map(Addresses::text)
          .collect(Collectors.joining(", ", "Add it to an interface, or use one of: ", "."));
    } catch (SocketException none) {
      return "No interface has an address; bring one up.";
    }
  }
}
