package org.sallyport.state.cluster;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.infinispan.Cache;
import org.infinispan.context.Flag;
import org.infinispan.remoting.transport.Address;
import org.sallyport.core.cluster.ClusterView;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.core.settings.PairKeys;
import org.sallyport.core.settings.Setting;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.time.Scheduler;
import org.sallyport.core.time.TimeSource;
import org.sallyport.state.pair.PairMember;

/**
 * Who serves in which role. JGroups knows who is alive; each node files its roles in a replicated
 * cache, under its core address, and an entry counts while its writer is in JGroups' view.
 */
public final class Membership implements AutoCloseable {
  private static final Logger LOG = System.getLogger(Membership.class.getName());

  /** What every node takes for granted of the others. */
  private static final List<Setting<?>> COMMON =
      List.of(
          SettingKeys.DOMAIN,
          PairKeys.PAIRS,
          SettingKeys.PCSCF_PORT,
          SettingKeys.ICSCF_PORT,
          SettingKeys.SCSCF_PORT,
          SettingKeys.HSS_PORT);

  private final Settings settings;
  private final String common;
  private final ClusterCache<String> entries;
  private final Scheduler scheduler = TimeSource.SYSTEM.newScheduler("cluster-view");
  private final Map<NodeRole, BooleanSupplier> awaited = new ConcurrentHashMap<>();
  private final Set<NodeRole> offered = EnumSet.noneOf(NodeRole.class);
  private final Set<InetAddress> suspected = ConcurrentHashMap.newKeySet();
  private final Set<String> reported = new HashSet<>();
  private final List<Consumer<ClusterView>> listeners = new ArrayList<>();
  private volatile CompletableFuture<?> noting = CompletableFuture.allOf();
  private CompletableFuture<?> filing = CompletableFuture.allOf();
  private Set<String> members = Set.of();
  private volatile ClusterView view = ClusterView.NONE;

  /** Joins the cluster, in no role yet. */
  public Membership(Settings settings) {
    if (!settings.nodeName().equals(System.getProperty("jboss.node.name"))) {
      throw new IllegalStateException(
          "In a cluster, core-address cannot change under a running server. Start the node anew"
              + " with sallyport run.");
    }
    this.settings = settings;
    common =
        COMMON.stream()
            .map(
                setting -> setting.name() + "=" + settings.get(setting).toString().replace(" ", ""))
            .collect(Collectors.joining(","));
    entries = new ClusterCache<>("members");
    look();
    scheduler.every(Duration.ofMillis(200), this::look);
  }

  public ClusterView view() {
    return view;
  }

  /** The others may use this node in the role from the first moment that it is able. */
  public void offer(NodeRole role, BooleanSupplier isAble) {
    awaited.put(role, isAble);
  }

  /** Is told of the present view, and whenever a node comes, goes or takes up a role. */
  public synchronized void onChange(Consumer<ClusterView> listener) {
    listeners.add(listener);
    listener.accept(view);
  }

  /** The other node of this one's pair. */
  public PairMember.Partner partner() {
    InetAddress other =
        settings.pair().orElseThrow().partnerOf(settings.get(SettingKeys.CORE_ADDRESS));
    String theirs = "note " + Addresses.text(other);
    return new PairMember.Partner() {
      @Override
      public void tell(String note) {
        if (entries.isRunning() && noting.isDone()) {
          noting = entries.get().putAsync("note " + settings.nodeName(), note);
        }
      }

      @Override
      public String note() {
        return entries.isRunning() ? local().getOrDefault(theirs, "") : "";
      }

      @Override
      public void suspect(Duration time) {
        suspected.add(other);
        scheduler.after(time, () -> suspected.remove(other));
        look();
      }
    };
  }

  private Cache<String, String> local() {
    return entries.get().getAdvancedCache().withFlags(Flag.CACHE_MODE_LOCAL);
  }

  @Override
  public void close() {
    scheduler.close();
    entries.close();
  }

  /** Reads this node's memory only, so a node that hangs cannot hold it up. */
  private synchronized void look() {
    if (!entries.isRunning()) {
      return;
    }
    Cache<String, String> here = local();
    file(here);
    Set<String> alive =
        here.getCacheManager().getMembers().stream()
            .map(Membership::incarnation)
            .collect(Collectors.toSet());
    Map<InetAddress, Set<NodeRole>> nodes = new HashMap<>();
    for (InetAddress node : settings.get(SettingKeys.CLUSTER)) {
      String[] entry = here.getOrDefault(Addresses.text(node), "").split(" ", 3);
      if (alive.contains(entry[0]) && !suspected.contains(node) && agrees(node, entry)) {
        nodes.put(node, roles(entry[2]));
      }
    }
    ClusterView next = new ClusterView(nodes);
    if (!next.equals(view) || !alive.equals(members)) {
      report(next);
      view = next;
      members = alive;
      listeners.forEach(listener -> listener.accept(next));
    }
  }

  /** Again whenever it is missing: when a split heals, one side's entries are dropped. */
  private void file(Cache<String, String> here) {
    awaited.forEach(
        (role, isAble) -> {
          if (isAble.getAsBoolean()) {
            offered.add(role);
          }
        });
    String own =
        String.join(" ", incarnation(here.getCacheManager().getAddress()), common, text(offered));
    if (filing.isDone() && !own.equals(here.get(settings.nodeName()))) {
      filing = entries.get().putAsync(settings.nodeName(), own);
    }
  }

  private boolean agrees(InetAddress node, String[] entry) {
    boolean agrees = entry[1].equals(common);
    if (!agrees && reported.add(entry[0])) {
      LOG.log(
          Level.WARNING,
          () ->
              "The node "
                  + Addresses.text(node)
                  + " is not used: it has "
                  + entry[1]
                  + ", and this one "
                  + common
                  + ". Give all nodes the same.");
    }
    return agrees;
  }

  private void report(ClusterView next) {
    for (InetAddress node : settings.get(SettingKeys.CLUSTER)) {
      Set<NodeRole> roles = next.roles(node);
      if (!roles.equals(view.roles(node))) {
        LOG.log(
            roles.isEmpty() ? Level.WARNING : Level.INFO,
            "The node "
                + Addresses.text(node)
                + (roles.isEmpty() ? " has gone." : " serves as " + text(roles) + "."));
      }
    }
  }

  /** It differs for each start of a node. */
  private static String incarnation(Address member) {
    return member.getNodeUUID().toString();
  }

  private static String text(Set<NodeRole> roles) {
    return roles.stream().sorted().map(NodeRole::token).collect(Collectors.joining(","));
  }

  private static Set<NodeRole> roles(String text) {
    return text.isEmpty() ? Set.of() : Set.copyOf(SettingKeys.ROLES.parse(text));
  }
}
