package org.sallyport.state;

import jakarta.annotation.PostConstruct;
import jakarta.annotation.PreDestroy;
import jakarta.annotation.Resource;
import jakarta.ejb.ConcurrencyManagement;
import jakarta.ejb.ConcurrencyManagementType;
import jakarta.ejb.DependsOn;
import jakarta.ejb.EJB;
import jakarta.ejb.Singleton;
import jakarta.ejb.Startup;
import jakarta.ejb.TransactionAttribute;
import jakarta.ejb.TransactionAttributeType;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.BindException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.nio.channels.DatagramChannel;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.time.Scheduler;
import org.sallyport.core.time.TimeSource;
import org.sallyport.ipsec.ra.IpsecConnection;
import org.sallyport.ipsec.ra.IpsecConnectionFactory;

/** Looks each second for what on this host keeps phones from being served. */
@Startup
@Singleton
@DependsOn({"Configuration", "RuntimeRegistry"})
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionAttribute(TransactionAttributeType.NOT_SUPPORTED)
public class HostHealth {
  private static final Logger LOG = System.getLogger(HostHealth.class.getName());

  @Resource(lookup = IpsecConnectionFactory.JNDI_NAME)
  private IpsecConnectionFactory adapter;

  @EJB private Configuration configuration;
  @EJB private RuntimeRegistry registry;

  private final Scheduler scheduler = TimeSource.SYSTEM.newScheduler("host-health");
  private final Scheduler heap = TimeSource.SYSTEM.newScheduler("old-generation");
  private final Map<InetAddress, String> unusable = new LinkedHashMap<>();
  private volatile List<String> faults = List.of();

  @PostConstruct
  @TransactionAttribute(TransactionAttributeType.NOT_SUPPORTED)
  void start() {
    Settings settings = configuration.settings();
    Set<InetAddress> addresses = new LinkedHashSet<>();
    if (settings.runs(NodeRole.PCSCF) || settings.takesAccounting()) {
      addresses.addAll(settings.get(SettingKeys.LISTEN));
    }
    settings.sharedAddresses().forEach(addresses::remove);
    addresses.add(settings.get(SettingKeys.CORE_ADDRESS));
    registry.attachHost(() -> faults);
    scheduler.every(Duration.ofSeconds(1), () -> check(addresses));
    OldGeneration.ofThisJvm().ifPresent(old -> heap.every(OldGeneration.PERIOD, old::check));
  }

  @PreDestroy
  @TransactionAttribute(TransactionAttributeType.NOT_SUPPORTED)
  void stop() {
    scheduler.close();
    heap.close();
  }

  private void check(Set<InetAddress> addresses) {
    addresses.forEach(this::check);
    try (IpsecConnection ipsec = adapter.getConnection()) {
      faults = Stream.concat(unusable.values().stream(), ipsec.fault().stream()).toList();
    }
  }

  private void check(InetAddress address) {
    String fault = faultOf(address).orElse(null);
    if (fault == null) {
      if (unusable.remove(address) != null) {
        LOG.log(Level.INFO, () -> "The address " + Addresses.text(address) + " is usable again.");
      }
    } else if (!fault.equals(unusable.put(address, fault))) {
      LOG.log(Level.WARNING, fault);
    }
  }

  /** By binding, so that a local route or ip_nonlocal_bind counts as it did at the start. */
  private static Optional<String> faultOf(InetAddress address) {
    String name = Addresses.text(address);
    try (DatagramChannel trial = DatagramChannel.open()) {
      trial.bind(new InetSocketAddress(address, 0));
      NetworkInterface link = NetworkInterface.getByInetAddress(address);
      return link == null || link.isUp()
          ? Optional.empty()
          : Optional.of(
              "The link " + link.getName() + ", which has the address " + name + ", is down.");
    } catch (BindException e) {
      return Optional.of("The address " + name + " is gone from this host.");
    } catch (IOException e) {
      return Optional.of("The address " + name + " cannot be used: " + e.getMessage() + ".");
    }
  }
}
