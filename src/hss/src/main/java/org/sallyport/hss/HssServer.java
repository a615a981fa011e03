package org.sallyport.hss;

import jakarta.annotation.PostConstruct;
import jakarta.annotation.PreDestroy;
import jakarta.ejb.ConcurrencyManagement;
import jakarta.ejb.ConcurrencyManagementType;
import jakarta.ejb.DependsOn;
import jakarta.ejb.EJB;
import jakarta.ejb.Local;
import jakarta.ejb.LocalBean;
import jakarta.ejb.Singleton;
import jakarta.ejb.Startup;
import jakarta.ejb.TransactionAttribute;
import jakarta.ejb.TransactionAttributeType;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.PersistenceUnit;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.Ppr;
import org.sallyport.cx.ServerName;
import org.sallyport.cx.diameter.CxClient;
import org.sallyport.cx.diameter.CxServer;
import org.sallyport.cx.diameter.LocalHss;
import org.sallyport.diameter.DiameterIdentity;
import org.sallyport.hss.store.CriteriaProvisioning;
import org.sallyport.hss.store.Provisioning;
import org.sallyport.hss.store.ScscfAssignment;
import org.sallyport.hss.store.SubscriberStore;
import org.sallyport.state.Configuration;
import org.sallyport.state.JournalBean;
import org.sallyport.state.store.Database;
import org.sallyport.state.store.Vault;
import org.sallyport.tls.NodeTls;

/** Runs the built-in HSS for as long as the application is deployed, on a node with that role. */
@Startup
@Singleton
@LocalBean
@Local(LocalHss.class)
@DependsOn({"Database", "Vault"})
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionAttribute(TransactionAttributeType.NOT_SUPPORTED)
public class HssServer implements LocalHss {
  @PersistenceUnit(unitName = "sallyport-hss")
  private EntityManagerFactory factory;

  @EJB private Configuration configuration;
  @EJB private Database database;
  @EJB private Vault vault;
  @EJB private JournalBean refusals;

  private SubscriberStore store;
  private Provisioning provisioning;
  private CriteriaProvisioning criteria;
  private Optional<HssNode> node = Optional.empty();

  @PostConstruct
  void start() {
    Settings settings = configuration.settings();
    store =
        new SubscriberStore(
            factory,
            vault.sealer(),
            database.availability(),
            database.syncer(),
            settings.get(SettingKeys.DOMAIN));
    provisioning =
        new Provisioning(store, (scscf, rtr) -> node.ifPresent(hss -> hss.terminate(scscf, rtr)));
    criteria = new CriteriaProvisioning(store, this::push);
    if (settings.runs(NodeRole.HSS)) {
      if (settings.runs(NodeRole.SCSCF)) {
        store.rename(
            new ScscfAssignment(
                ServerName.ofScscf(settings), CxClient.Options.ofCscfs(settings).identity()));
      }
      try {
        node =
            Optional.of(
                HssNode.start(
                    settings,
                    store,
                    refusals.journal(),
                    ownScscf(settings),
                    NodeTls.of(settings, vault::linkSecret)));
      } catch (IOException e) {
        throw new UncheckedIOException(e.getMessage(), e);
      }
    }
  }

  @PreDestroy
  void stop() {
    node.ifPresent(HssNode::close);
  }

  /** A host name can connect only once, so no other S-CSCF has that of our own. */
  private static Predicate<DiameterIdentity> ownScscf(Settings settings) {
    return settings.runs(NodeRole.SCSCF)
        ? CxClient.Options.ofCscfs(settings).identity()::equals
        : any -> false;
  }

  /** Whether the stored subscribers are in use, by this node or another. */
  public boolean isBuiltIn() {
    return configuration.settings().usesBuiltInHss();
  }

  @Override
  public Optional<CxServer> cx() {
    return node.map(HssNode::cx);
  }

  public SubscriberStore store() {
    return store;
  }

  public CriteriaProvisioning criteria() {
    return criteria;
  }

  private CompletableFuture<CxResult> push(ScscfAssignment scscf, Ppr request) {
    return node.map(hss -> hss.push(scscf, request))
        .orElseGet(() -> CompletableFuture.completedFuture(CxResult.UNABLE_TO_COMPLY));
  }

  public Provisioning provisioning() {
    return provisioning;
  }
}
