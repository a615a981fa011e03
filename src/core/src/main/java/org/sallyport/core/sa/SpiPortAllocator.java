package org.sallyport.core.sa;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.esp.SaId;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.ClientPort;
import org.sallyport.core.net.Port;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Reason;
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

  /** TS 33.203 7.1 rule 4: the addresses and ports identify the SA. */
  Optional<SaSetEntry> find(InetSocketAddress ue, InetSocketAddress pcscf) {
    return Optional.ofNullable(
            bySelector.get(new Selector(ue.getAddress(), ue.getPort(), pcscf.getPort())))
        .filter(entry -> entry.set().pcscfAddress().equals(pcscf.getAddress()));
  }

  /**
   * The sets of the same contact that are in the proposal's way, and may give way to it.
   *
   * @throws Refusal if any other set is in its way (TS 33.203 7.1 rule 3)
   */
  synchronized Set<SaSetEntry> obstacles(Proposal proposal, Settings settings) throws Refusal {
    InetAddress address = proposal.ueAddress();
    SaEnd ue = proposal.offer().end();
    if (proposal.offer().mode() == Mode.UDP_TUNNEL) {
      checkNeighbours(proposal, settings);
    }
    Set<SaSetEntry> found = new HashSet<>();
    for (Port port : settings.protectedPorts()) {
      SaSetEntry holder = bySelector.get(new Selector(address, ue.portC().number(), port.number()));
      yieldOrRefuse(holder, proposal, found, AccessReason.PORT_IN_USE, "port " + ue.portC());
    }
    for (Spi spi : List.of(ue.spiC(), ue.spiS())) {
      yieldOrRefuse(
          byId.get(new SaId(address, spi)), proposal, found, AccessReason.SPI_IN_USE, "SPI " + spi);
    }
    return found;
  }

  /** TS 33.203 M.7.1: phones that share a public address share no protected port, nor an SPI. */
  private void checkNeighbours(Proposal proposal, Settings settings) throws Refusal {
    InetAddress address = proposal.ueAddress();
    SaEnd ue = proposal.offer().end();
    for (Port theirs : List.<Port>of(ue.portC(), ue.portS())) {
      for (Port ours : settings.protectedPorts()) {
        refuseNeighbour(
            bySelector.get(new Selector(address, theirs.number(), ours.number())),
            proposal,
            "port " + theirs);
      }
    }
    for (Spi spi : List.of(ue.spiC(), ue.spiS())) {
      refuseNeighbour(byId.get(new SaId(address, spi)), proposal, "SPI " + spi);
    }
  }

  private static void refuseNeighbour(@Nullable SaSetEntry holder, Proposal proposal, String what)
      throws Refusal {
    if (holder != null && !holder.contactKey().equals(proposal.contactKey())) {
      throw new Refusal(
          AccessReason.NAT_CLASH,
          "The phone offers "
              + what
              + ", which another phone behind the NAT at "
              + Addresses.text(proposal.ueAddress())
              + " has (TS 33.203 M.7.1). It must offer others; if it cannot, the holder must be de-registered.",
          Map.of("Warning", "301 sallyport \"Incompatible network address format\""));
    }
  }

  private static void yieldOrRefuse(
      @Nullable SaSetEntry holder,
      Proposal proposal,
      Set<SaSetEntry> found,
      Reason reason,
      String what)
      throws Refusal {
    if (holder == null) {
      return;
    }
    boolean serving = holder.state() == SaSetState.CURRENT || holder.state() == SaSetState.OLD;
    if (serving || !holder.contactKey().equals(proposal.contactKey())) {
      throw new Refusal(
          reason,
          "The phone offers "
              + what
              + ", which has an SA at "
              + Addresses.text(proposal.ueAddress())
              + " already (TS 33.203 7.1). It must choose another, or the holder must be de-registered.");
    }
    found.add(holder);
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
  }

  synchronized void release(SaSetEntry entry) {
    selectors(entry.set()).forEach(selector -> bySelector.remove(selector, entry));
    entry.set().ids().forEach(id -> byId.remove(id, entry));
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
