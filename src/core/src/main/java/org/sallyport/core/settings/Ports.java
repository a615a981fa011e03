package org.sallyport.core.settings;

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
import java.util.stream.Stream;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.EncapsulationPort;
import org.sallyport.core.net.Links;
import org.sallyport.core.net.Transport;

/** Tries each socket that the server will open. */
public final class Ports {
  /** A socket that a setting asks for. */
  private record Listener(InetSocketAddress socket, Transport transport, Setting<?> setting) {
    boolean clashesWith(Listener other) {
      return transport == other.transport
          && socket.getPort() == other.socket.getPort()
          && (socket.equals(other.socket)
              || socket.getAddress().isAnyLocalAddress()
              || other.socket.getAddress().isAnyLocalAddress());
    }
  }

  private Ports() {}

  /** A sentence for each address or port that the server could not use. */
  public static List<String> problems(Settings settings) {
    return Stream.concat(
            settings.sharedAddresses().stream().flatMap(address -> Links.problem(address).stream()),
            tryAll(listeners(settings), "give --set ").stream())
        .toList();
  }

  /** The same for a reload, which first closes the sockets of the running server. */
  public static List<String> problems(Settings wanted, Settings running) {
    List<Listener> held = listeners(running);
    return tryAll(
        listeners(wanted).stream()
            .filter(listener -> held.stream().noneMatch(listener::clashesWith))
            .toList(),
        "set ");
  }

  private static List<Listener> listeners(Settings settings) {
    List<Listener> all = new ArrayList<>();
    for (InetAddress address : settings.get(SettingKeys.LISTEN)) {
      if (settings.runs(NodeRole.PCSCF)) {
        all.addAll(forPhones(settings, address));
      }
    }
    if (settings.takesAccounting()) {
      settings
          .accountingAddresses()
          .forEach(
              address ->
                  all.add(listener(settings, address, SettingKeys.RADIUS_PORT, Transport.UDP)));
    }
    InetAddress core = settings.get(SettingKeys.CORE_ADDRESS);
    for (NodeRole role : NodeRole.values()) {
      if (settings.runs(role)) {
        for (Transport transport :
            role == NodeRole.HSS ? List.of(Transport.TCP) : Transport.PLAIN) {
          all.add(
              listener(
                  settings,
                  role == NodeRole.PCSCF ? settings.pcscfAddress() : core,
                  corePort(role),
                  transport));
        }
      }
    }
    all.removeIf(listener -> settings.sharedAddresses().contains(listener.socket().getAddress()));
    if (settings.runs(NodeRole.PCSCF) && settings.get(PolicyKeys.PCF).isPresent()) {
      all.add(new Listener(PolicyKeys.callbackOf(settings), Transport.TCP, PolicyKeys.N5_PORT));
    }
    settings
        .get(PeerKeys.SCSCF_TLS_PORT)
        .filter(any -> settings.runs(NodeRole.SCSCF))
        .ifPresent(
            port ->
                all.add(
                    new Listener(
                        new InetSocketAddress(core, port),
                        Transport.TCP,
                        PeerKeys.SCSCF_TLS_PORT)));
    if (settings.isClustered()) {
      all.add(listener(settings, core, SettingKeys.CLUSTER_PORT, Transport.TCP));
    }
    for (Setting<Integer> port : List.of(SettingKeys.HTTP_PORT, SettingKeys.MANAGEMENT_PORT)) {
      all.add(listener(settings, Addresses.parse("127.0.0.1"), port, Transport.TCP));
    }
    WebKeys.sockets(settings)
        .forEach(socket -> all.add(new Listener(socket, Transport.TCP, WebKeys.WEB_PORT)));
    return all;
  }

  private static List<Listener> forPhones(Settings settings, InetAddress address) {
    List<Listener> all = new ArrayList<>();
    for (Transport transport : Transport.PLAIN) {
      all.add(listener(settings, address, SettingKeys.SIP_PORT, transport));
      if (settings.allows(AccessMechanism.IPSEC)) {
        all.add(
            new Listener(
                settings.get(SettingKeys.PORT_PS).at(address), transport, SettingKeys.PORT_PS));
        settings
            .get(SettingKeys.PORT_PC)
            .forEach(
                port -> all.add(new Listener(port.at(address), transport, SettingKeys.PORT_PC)));
      }
    }
    if (settings.traversesNatFrom(address)) {
      all.add(
          new Listener(
              new InetSocketAddress(address, EncapsulationPort.STANDARD.number()),
              Transport.UDP,
              SettingKeys.NAT_TRAVERSAL));
    }
    if (settings.allows(AccessMechanism.TLS)) {
      all.add(listener(settings, address, SettingKeys.TLS_PORT, Transport.TCP));
    }
    return all;
  }

  private static Setting<Integer> corePort(NodeRole role) {
    return switch (role) {
      case PCSCF -> SettingKeys.PCSCF_PORT;
      case ICSCF -> SettingKeys.ICSCF_PORT;
      case SCSCF -> SettingKeys.SCSCF_PORT;
      case HSS -> SettingKeys.HSS_PORT;
    };
  }

  private static Listener listener(
      Settings settings, InetAddress address, Setting<Integer> port, Transport transport) {
    return new Listener(new InetSocketAddress(address, settings.get(port)), transport, port);
  }

  /**
   * @param change the words before NAME=VALUE in a cure
   */
  private static List<String> tryAll(List<Listener> listeners, String change) {
    Map<InetSocketAddress, String> problems = new LinkedHashMap<>();
    for (Listener listener : listeners) {
      problem(listener, change).ifPresent(text -> problems.putIfAbsent(listener.socket(), text));
    }
    return problems.values().stream().distinct().toList();
  }

  private static Optional<String> problem(Listener listener, String change) {
    InetAddress address = listener.socket().getAddress();
    if (bindError(new InetSocketAddress(address, 0), Transport.UDP).isPresent()) {
      return Optional.of(
          Addresses.text(address) + " is not an address of this machine. " + ownAddresses());
    }
    return bindError(listener.socket(), listener.transport())
        .map(
            error ->
                "Cannot listen on "
                    + listener.transport()
                    + " "
                    + Addresses.hostPort(listener.socket())
                    + " ("
                    + error
                    + "). "
                    + (error.contains("denied") ? "Run as root" : "Stop the program that uses it")
                    + otherCure(listener.setting(), change));
  }

  /** TS 33.203 Annex M fixes the port for NAT traversal. */
  private static String otherCure(Setting<?> setting, String change) {
    return setting.equals(SettingKeys.NAT_TRAVERSAL)
        ? ", such as an IKE daemon, or " + change + "nat-traversal=false."
        : ", or " + change + setting.name() + "=PORT with another port.";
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
