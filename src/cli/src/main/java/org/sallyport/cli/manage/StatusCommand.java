package org.sallyport.cli.manage;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sallyport.api.Status;
import org.sallyport.api.Terminal;
import org.sallyport.cli.DataOption;
import org.sallyport.cli.Failure;
import org.sallyport.core.cluster.PairStatus;
import org.sallyport.core.net.PeerStatus;
import org.sallyport.core.net.ServletAddress;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code sallyport status}. */
@Command(
    name = "status",
    description = "Shows whether the server serves, its counts, and its refusals by reason.")
public final class StatusCommand implements Runnable {
  @Mixin private DataOption data;
  @Mixin private Listing listing;

  @Override
  public void run() {
    Status status = data.api().status();
    listing.print(status, () -> describe(status));
    if (!status.ready()) {

      throw new Failure(
          "Not serving: "
              + status.notServing()
              + ". If the server is not just starting, see its log/server.log.");
    }
  }

  private static String describe(Status status) {
    List<List<String>> rows =
        new ArrayList<>(
            List.of(
                List.of("State", status.ready() ? "ready" : "not ready"),
                List.of("Domain", status.domain()),
                List.of("Listens on", String.join(", ", status.listen())),
                List.of("IPsec", status.backend().name() + ". " + status.backend().why()),
                List.of("Subscribers", String.valueOf(status.subscribers())),
                List.of("Registrations", String.valueOf(status.registrations())),
                List.of("SA sets", String.valueOf(status.saSets())),
                List.of("Calls", String.valueOf(status.calls().inProgress())),
                List.of(
                    "Refusals",
                    String.valueOf(
                        status.refusals().values().stream().mapToLong(Long::longValue).sum()))));
    status
        .calls()
        .policyFunctions()
        .forEach(
            (via, peer) -> rows.add(4, List.of(via.equals("rx") ? "PCRF" : "PCF", describe(peer))));
    rows.addAll(
        4,
        status.hss().connections().stream()
            .map(
                hss ->
                    List.of(
                        "HSS",
                        (status.hss().builtIn() ? "built-in, " : "external, ") + describe(hss)))
            .toList());
    rows.addAll(
        4,
        Stream.concat(
                Stream.ofNullable(status.homeNetwork())
                    .map(home -> List.of("Home network", upOrDown(home))),
                status.hops().stream().map(hop -> List.of("Next hop", upOrDown(hop))))
            .toList());
    status
        .applications()
        .forEach(
            name -> rows.add(rows.size() - 1, List.of("Application", ServletAddress.uriOf(name))));
    Optional.ofNullable(status.pair()).ifPresent(pair -> rows.addAll(1, pair(pair)));
    status.hostFaults().forEach(fault -> rows.add(1, List.of("Fault", fault)));
    if (!status.cluster().isEmpty()) {
      rows.addAll(1, nodes(status));
    }
    status.refusals().forEach((code, count) -> rows.add(List.of("  " + code, count.toString())));
    return Terminal.table(rows);
  }

  private static List<List<String>> pair(PairStatus pair) {
    return List.of(
        List.of(
            "Pair " + pair.address(),
            "this node is " + pair.state().replace('-', ' ') + ", in epoch " + pair.epoch()),
        List.of(
            "  Serving", pair.serving() == null ? "none that this node knows of" : pair.serving()),
        List.of(
            "  Standby",
            pair.standby() == null
                ? "none"
                : pair.standby() + ", " + pair.lagMillis() + " ms behind"),
        List.of("  Open replay windows", String.valueOf(pair.openWindows())));
  }

  private static String upOrDown(PeerStatus peer) {
    return peer.address() + (peer.connected() ? ", up: " : ", down: ") + peer.detail();
  }

  private static String describe(PeerStatus peer) {
    return "at "
        + peer.address()
        + (peer.connected() ? ", connected; " : ", not connected: ")
        + peer.detail();
  }

  private static List<List<String>> nodes(Status status) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(
        List.of(
            "Roles",
            status.serving().keySet().stream()
                .filter(part -> !part.equals("database"))
                .collect(Collectors.joining(", "))));
    status
        .cluster()
        .forEach(
            (node, roles) ->
                rows.add(
                    List.of("Node " + node, roles.isEmpty() ? "away" : String.join(", ", roles))));
    return rows;
  }
}
