package org.sallyport.state.sa;

import jakarta.annotation.PostConstruct;
import jakarta.ejb.ConcurrencyManagement;
import jakarta.ejb.ConcurrencyManagementType;
import jakarta.ejb.DependsOn;
import jakarta.ejb.EJB;
import jakarta.ejb.Singleton;
import jakarta.ejb.Startup;
import jakarta.ejb.TransactionAttribute;
import jakarta.ejb.TransactionAttributeType;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.PersistenceUnit;
import java.util.List;
import org.sallyport.core.access.NonIpsecBinding;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.state.Configuration;
import org.sallyport.state.store.Database;
import org.sallyport.state.store.Sealer;
import org.sallyport.state.store.UnitOfWork;
import org.sallyport.state.store.UserTable;
import org.sallyport.state.store.Vault;

/** Reads and writes the rows of this node's bindings. */
@Startup // WildFly would make its start wait for that of the beans that need it.
@Singleton
@DependsOn({"Database", "Vault", "Configuration"})
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionAttribute(TransactionAttributeType.NOT_SUPPORTED)
public class NonIpsecBindingRows {
  @PersistenceUnit(unitName = "sallyport")
  private EntityManagerFactory factory;

  @EJB private Database database;
  @EJB private Vault vault;
  @EJB private Configuration configuration;

  private UnitOfWork unit;
  private UserTable table;
  private String node;
  private Sealer sealer;

  @PostConstruct
  void start() {
    unit = new UnitOfWork(factory, database.availability(), database.fence());
    table = new UserTable(unit);
    node = configuration.settings().pcscfName();
    sealer = vault.sealer();
  }

  public void save(NonIpsecBinding binding) {
    table.save(binding.ueContext().contactKey(), new NonIpsecBindingRow(node, binding, sealer));
  }

  public void delete(ContactKey key) {
    delete(List.of(key));
  }

  /** In one transaction. */
  public void delete(List<ContactKey> keys) {
    table.delete(keys, this::delete);
  }

  private int delete(EntityManager entities, ContactKey key) {
    return entities
        .createNativeQuery("DELETE FROM association WHERE impi = ? AND node = ? AND instance = ?")
        .setParameter(1, key.impi().value())
        .setParameter(2, node)
        .setParameter(3, key.instance())
        .executeUpdate();
  }

  public List<NonIpsecBinding> all() {
    List<NonIpsecBinding> all =
        unit.readByRanges(
            entities ->
                entities
                    .createQuery(
                        "SELECT DISTINCT a.id.impi FROM NonIpsecBindingRow a WHERE a.id.node = :node ORDER BY a.id.impi",
                        String.class)
                    .setParameter("node", node),
            entities ->
                entities
                    .createQuery(
                        "SELECT a FROM NonIpsecBindingRow a LEFT JOIN FETCH a.furtherGrants"
                            + " WHERE a.id.node = :node AND a.id.impi BETWEEN :first AND :last",
                        NonIpsecBindingRow.class)
                    .setParameter("node", node),
            row -> row.read(sealer));
    all.forEach(binding -> table.found(binding.ueContext().contactKey()));
    return all;
  }
}
