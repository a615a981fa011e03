package org.sallyport.ipsec.kernel;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.sallyport.core.esp.SaId;
import org.sallyport.ipsec.linux.Descriptor;
import org.sallyport.ipsec.linux.LingeringSockets;
import org.sallyport.ipsec.linux.Netlink;
import org.sallyport.ipsec.table.LocalPort;

/** The kernel's SAs and policies, as far as instances of Sallyport made them. */
record Xfrm(Netlink netlink) {
  Optional<XfrmState> state(SaId id) throws IOException {
    List<XfrmState> found = new ArrayList<>();
    netlink.executeIfPresent(XfrmState.get(id), info -> XfrmState.read(info).ifPresent(found::add));
    return found.stream().findFirst();
  }

  /** How far the SA's sequence numbers have come. */
  Optional<XfrmState.Progress> reached(SaId id) throws IOException {
    List<XfrmState.Progress> found = new ArrayList<>();
    netlink.executeIfPresent(
        XfrmState.get(id), info -> XfrmState.reached(info).ifPresent(found::add));
    return found.stream().findFirst();
  }

  /**
   * Has an inbound SA accept nothing up to the edge, or up to its own if that is higher. The kernel
   * can only overwrite a window, so this is false if a packet came between the read and the write.
   */
  boolean closeWindow(SaId id, long edge) throws IOException {
    XfrmState.Progress before = reached(id).orElse(null);
    if (before == null) {
      return false;
    }
    netlink.execute(XfrmState.closeWindow(id, Math.max(edge, before.accepted())));
    return reached(id).filter(after -> after.packets() == before.packets()).isPresent();
  }

  Set<SaId> states(Predicate<XfrmState> filter) throws IOException {
    Set<SaId> found = new HashSet<>();
    netlink.exchange(
        XfrmState.dump(),
        info -> XfrmState.read(info).filter(filter).ifPresent(state -> found.add(state.id())));
    return found;
  }

  List<XfrmPolicy> policies(Predicate<XfrmPolicy> filter) throws IOException {
    List<XfrmPolicy> found = new ArrayList<>();
    netlink.exchange(
        XfrmPolicy.dump(),
        info ->
            Optional.of(XfrmPolicy.read(info))
                .filter(policy -> policy.owner().isSallyport())
                .filter(filter)
                .ifPresent(found::add));
    return found;
  }

  /** Deletes what an owner has and should not keep. Guards go last, so nothing slips out. */
  void prune(XfrmOwner owner, Predicate<XfrmPolicy> keepPolicy, Predicate<SaId> keepSa)
      throws IOException {
    List<XfrmPolicy> policies =
        policies(policy -> policy.owner().equals(owner) && !keepPolicy.test(policy));
    delete(policies.stream().filter(policy -> !policy.isGuard()).toList());
    for (SaId id : states(state -> state.owner().equals(owner) && !keepSa.test(state.id()))) {
      netlink.executeIfPresent(XfrmState.delete(id));
    }
    unguard(policies.stream().filter(XfrmPolicy::isGuard).toList());
  }

  void purge(XfrmOwner owner) throws IOException {
    prune(owner, policy -> false, id -> false);
  }

  void purgeIfDead(XfrmOwner owner) throws IOException {
    try (Descriptor lock = owner.lock().orElse(null)) {
      if (lock != null) {
        purge(owner);
      }
    }
  }

  /**
   * Removes what killed processes left that nobody can resume.
   *
   * @return the guards of other owners that can
   */
  Map<LocalPort, XfrmOwner> sweep(XfrmOwner self) throws IOException {
    Map<LocalPort, XfrmOwner> resumable = new HashMap<>();
    Set<XfrmOwner> others = new HashSet<>();
    for (XfrmPolicy policy : policies(policy -> !policy.owner().equals(self))) {
      if (!policy.owner().isResumable()) {
        others.add(policy.owner());
      } else if (policy.isGuard()) {
        resumable.put(policy.outward().from(), policy.owner());
      }
    }
    for (XfrmOwner other : others) {
      purgeIfDead(other);
    }
    return resumable;
  }

  void unguard(List<XfrmPolicy> guards) throws IOException {
    LingeringSockets.abort(
        guards.stream().map(guard -> guard.outward().from()).collect(Collectors.toSet()));
    delete(guards);
  }

  void delete(List<XfrmPolicy> policies) throws IOException {
    for (XfrmPolicy policy : policies) {
      netlink.executeIfPresent(policy.delete());
    }
  }
}
