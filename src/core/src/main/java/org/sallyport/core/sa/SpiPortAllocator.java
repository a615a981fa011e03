package org.sallyport.core.sa;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.esp.SaId;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.ClientPort;
import org.sallyport.core.net.Port;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.secagree.Mode;
import org.sallyport.core.secagree.SaEnd;
import org.sallyport.core.secagree.Spi;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;

/** Which set holds which ports and SPIs, across all phones. */
final class SpiPortAllocator {
  private record Selector(InetAddress ueAddress, int uePort, int pcscfPort) {}

  private final Map<Selector, SaSetEntry> bySelector = new ConcurrentHashMap<>();
  private final Map<SaId, SaSetEntry> byId = new HashMap<>();
  private final Map<InetAddress, List<SaSetEntry>> byAddress = new HashMap<>();

  /** TS 33.203 7.1 rule 4: the addresses and ports identify the SA. */
  Optional<SaSetEntry> find(InetSocketAddress ue, InetSocketAddress pcscf) {
    return Optional.ofNullable(
            bySelector.get(new Selector(ue.getAddress(), ue.getPort(), pcscf.getPort())))
        .filter(entry -> entry.set().pcscfAddress().equals(pcscf.getAddress()));
  }

  /** A set that has a port or an SPI that a proposal offers. */
  record Conflict(SaSetEntry holder, AccessReason reason, String what) {
    /** A contact's own set gives way, unless it is serving. */
    boolean blocks(Proposal proposal) {
      return holder.isServing() || !holder.contactKey().equals(proposal.contactKey());
    }

    Refusal refusal() {
      String place = Addresses.text(holder.set().ueAddress());
      return reason == AccessReason.NAT_CLASH
          ? new Refusal(
              reason,
              "The phone offers "
                  + what
                  + ", which another phone behind the NAT at "
                  + place
                  + " has (TS 33.203 M.7.1). It must offer others; if it cannot, the holder must be de-registered.",
              Map.of("Warning", "301 sallyport \"Incompatible network address format\""))
          : new Refusal(
              reason,
              "The phone offers "
                  + what
                  + ", which has an SA at "
                  + place
                  + " already (TS 33.203 7.1). It must choose another, or the holder must be de-registered.");
    }
  }

  /**
   * TS 33.203 7.1 rule 3. Phones that share a public address share no protected port at all
   * (M.7.1).
   */
  synchronized List<Conflict> conflicts(Proposal proposal, Settings settings) {
    SaEnd ue = proposal.offer().end();
    List<Conflict> found = new ArrayList<>();
    if (proposal.offer().mode() == Mode.UDP_TUNNEL) {
      find(proposal, List.of(ue.portC(), ue.portS()), settings).stream()
          .filter(conflict -> !conflict.holder().contactKey().equals(proposal.contactKey()))
          .forEach(
              conflict ->
                  found.add(
                      new Conflict(conflict.holder(), AccessReason.NAT_CLASH, conflict.what())));
    }
    found.addAll(find(proposal, List.of(ue.portC()), settings));
    return found;
  }

  private List<Conflict> find(Proposal proposal, List<Port> uePorts, Settings settings) {
    InetAddress address = proposal.ueAddress();
    SaEnd ue = proposal.offer().end();
    List<Conflict> found = new ArrayList<>();
    for (Port theirs : uePorts) {
      for (Port ours : settings.protectedPorts()) {
        SaSetEntry holder = bySelector.get(new Selector(address, theirs.number(), ours.number()));
        if (holder != null) {
          found.add(new Conflict(holder, AccessReason.PORT_IN_USE, "port " + theirs));
        }
      }
    }
    for (Spi spi : List.of(ue.spiC(), ue.spiS())) {
      SaSetEntry holder = byId.get(new SaId(address, spi));
      if (holder != null) {
        found.add(new Conflict(holder, AccessReason.SPI_IN_USE, "SPI " + spi));
      }
    }
    return found;
  }

  /**
   * The sets of the same contact that are in the proposal's way, and may give way to it.
   *
   * @throws Refusal if any other set is in its way
   */
  Set<SaSetEntry> obstacles(Proposal proposal, Settings settings) throws Refusal {
    Set<SaSetEntry> found = new HashSet<>();
    for (Conflict conflict : conflicts(proposal, settings)) {
      if (conflict.blocks(proposal)) {
        throw conflict.refusal();
      }
      found.add(conflict.holder());
    }
    return found;
  }

  /** Claims a suspended set's ports and SPIs again, or else gives a set that has one of them. */
  synchronized Optional<SaSetEntry> reclaim(SaSetEntry entry) {
    Optional<SaSetEntry> holder =
        Stream.concat(
                selectors(entry.set()).stream().map(bySelector::get),
                entry.set().ids().stream().map(byId::get))
            .filter(Objects::nonNull)
            .findFirst();
    if (holder.isEmpty()) {
      claim(entry);
    }
    return holder;
  }

  /** Empty if there are more than so many. */
  synchronized List<SaSetEntry> at(InetAddress address, int most) {
    List<SaSetEntry> sets = byAddress.getOrDefault(address, List.of());
    return sets.size() > most ? List.of() : List.copyOf(sets);
  }

  /**
   * Chooses our SPIs and ports for the proposal, and claims them with the phone's.
   *
   * @param clientPorts the port_pc that would suit the phone, best first
   */
  synchronized SaSetEntry allocate(
      Proposal proposal,
      Settings settings,
      List<ClientPort> clientPorts,
      RandomGenerator random,
      Function<SaEnd, SaSetEntry> make)
      throws Refusal {
    if (!obstacles(proposal, settings).isEmpty()) {
      throw new IllegalStateException("the caller has not cleared the way");
    }
    SaEnd ue = proposal.offer().end();
    ClientPort portPc =
        clientPorts.stream()
            .filter(
                port ->
                    !bySelector.containsKey(
                        new Selector(proposal.ueAddress(), ue.portS().number(), port.number())))
            .findFirst()
            .orElseThrow(
                () ->
                    new Refusal(
                        AccessReason.PORT_IN_USE,
                        "Every port_pc has an SA with port "
                            + ue.portS()
                            + " at that address already."));
    Spi spiS = freeSpi(proposal, random, null);
    Spi spiC = ue.isRelease5() ? spiS : freeSpi(proposal, random, spiS);
    SaSetEntry entry = make.apply(new SaEnd(spiC, spiS, portPc, settings.get(SettingKeys.PORT_PS)));
    claim(entry);
    return entry;
  }

  /** TS 33.203 7.2: unique, and unlike the UE's. The top bit stays clear, as Release 5 demands. */
  private Spi freeSpi(Proposal proposal, RandomGenerator random, @Nullable Spi taken) {
    while (true) {
      Spi spi = new Spi(random.nextLong(Spi.FIRST_UNRESERVED, Spi.TOP_BIT));
      if (!spi.equals(taken)
          && !proposal.securityClient().names(spi)
          && !byId.containsKey(new SaId(proposal.pcscfAddress(), spi))) {
        return spi;
      }
    }
  }

  synchronized void claim(SaSetEntry entry) {
    selectors(entry.set()).forEach(selector -> bySelector.put(selector, entry));
    entry.set().ids().forEach(id -> byId.put(id, entry));
    byAddress.computeIfAbsent(entry.set().ueAddress(), address -> new ArrayList<>(1)).add(entry);
  }

  synchronized void release(SaSetEntry entry) {
    selectors(entry.set()).forEach(selector -> bySelector.remove(selector, entry));
    entry.set().ids().forEach(id -> byId.remove(id, entry));
    List<SaSetEntry> neighbours = byAddress.get(entry.set().ueAddress());
    if (neighbours != null && neighbours.remove(entry) && neighbours.isEmpty()) {
      byAddress.remove(entry.set().ueAddress());
    }
  }

  synchronized Set<SaId> ids() {
    return Set.copyOf(byId.keySet());
  }

  private static List<Selector> selectors(SaSet set) {
    return List.of(
        new Selector(set.ueAddress(), set.ue().portC().number(), set.pcscf().portS().number()),
        new Selector(set.ueAddress(), set.ue().portS().number(), set.pcscf().portC().number()));
  }
}
