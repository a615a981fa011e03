package org.sallyport.state.store;

import jakarta.annotation.PostConstruct;
import jakarta.annotation.Resource;
import jakarta.ejb.ConcurrencyManagement;
import jakarta.ejb.ConcurrencyManagementType;
import jakarta.ejb.DependsOn;
import jakarta.ejb.EJB;
import jakarta.ejb.Singleton;
import jakarta.ejb.Startup;
import jakarta.ejb.TransactionAttribute;
import jakarta.ejb.TransactionAttributeType;
import java.util.Arrays;
import javax.sql.DataSource;
import org.sallyport.core.access.DialogKey;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.state.Configuration;

/** Seals secrets under the key file of the data directory. A wrong file stops the start. */
@Startup
@Singleton
@DependsOn("Database")
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionAttribute(TransactionAttributeType.SUPPORTS)
public class Vault {
  @Resource(lookup = Database.DATA_SOURCE)
  private DataSource source;

  @EJB private Configuration configuration;
  @EJB private Database database;

  private VaultKey key;

  @PostConstruct
  @TransactionAttribute(TransactionAttributeType.NOT_SUPPORTED)
  void start() {
    key = KeyFile.load(configuration.settings().get(SettingKeys.DATA), source);
    database.syncer().await();
  }

  /** It makes no call to a bean, which would cost more than the sealing. */
  public Sealer sealer() {
    return key;
  }

  /** From which the nodes derive their TLS keys for SIP and Cx. */
  public byte[] linkSecret() {
    return key.derive("cluster.links");
  }

  /** What the S-CSCF signs its routes with: the same on each node, and after a restart. */
  public DialogKey routeKey() {
    return new DialogKey(Arrays.copyOf(key.derive("scscf.routes"), DialogKey.LENGTH));
  }
}
