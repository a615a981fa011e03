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
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.sa.SaStore.StoredPhone;
import org.sallyport.state.Configuration;
import org.sallyport.state.store.Database;
import org.sallyport.state.store.Sealer;
import org.sallyport.state.store.UnitOfWork;
import org.sallyport.state.store.UserTable;
import org.sallyport.state.store.Vault;

/** Reads and writes this node's rows of the SA table, a whole phone in one transaction. */
@Startup // WildFly would make its start wait for that of the beans that need it.
@Singleton
@DependsOn({"Database", "Vault", "Configuration"})
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionAttribute(TransactionAttributeType.NOT_SUPPORTED)
public class SaRows {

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
    unit = new UnitOfWork(factory, database.availability());
    table = new UserTable(unit);
    node = configuration.settings().nodeName();
    sealer = vault.sealer();
  }

  public void save(StoredPhone phone) {
    table.save(phone.ueContext().contactKey(), new PhoneRow(node, phone, sealer));
  }

  public void delete(ContactKey key) {
    table.delete(
        key,
        entities ->
            entities
                .createNativeQuery(
                    "DELETE FROM sa_phone WHERE impi = ? AND node = ? AND instance = ?")
                .setParameter(1, key.impi().value())
                .setParameter(2, node)
                .setParameter(3, key.instance())
                .executeUpdate());
  }

  public List<StoredPhone> all() {
    List<StoredPhone> all =
        unit.read(
            entities -> {
              // Two queries, since fetching both lists in one would multiply their rows.
              fetching(entities, "furtherGrants");
              return fetching(entities, "furtherSets").stream()
                  .map(row -> row.read(sealer))
                  .toList();
            });
    all.forEach(phone -> table.found(phone.ueContext().contactKey()));
    return all;
  }

  private List<PhoneRow> fetching(EntityManager entities, String list) {
    return entities
        .createQuery(
            "SELECT p FROM PhoneRow p LEFT JOIN FETCH p." + list + " WHERE p.id.node = :node",
            PhoneRow.class)
        .setParameter("node", node)
        .setHint("org.hibernate.readOnly", true)
        .getResultList();
  }
}
