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
import jakarta.persistence.TypedQuery;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.identity.Impi;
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
  private static final int USERS_PER_QUERY = 1000;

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

  public void save(StoredPhone phone) {
    table.save(phone.ueContext().contactKey(), new PhoneRow(node, phone, sealer));
  }

  /** The same without the container, whose interceptors cost a third as much as the insert. */
  public Consumer<StoredPhone> saver() {
    return this::save;
  }

  /** With more work in the same transaction. */
  public void save(StoredPhone phone, Consumer<EntityManager> more) {
    table.save(phone.ueContext().contactKey(), new PhoneRow(node, phone, sealer), more);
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
        .createNativeQuery("DELETE FROM sa_phone WHERE impi = ? AND node = ? AND instance = ?")
        .setParameter(1, key.impi().value())
        .setParameter(2, node)
        .setParameter(3, key.instance())
        .executeUpdate();
  }

  public List<StoredPhone> all() {
    return read("", query -> query);
  }

  /** All contacts of these users. */
  public List<StoredPhone> of(List<Impi> users) {
    List<StoredPhone> found = new ArrayList<>();
    for (int from = 0; from < users.size(); from += USERS_PER_QUERY) {
      List<String> some =
          users.subList(from, Math.min(users.size(), from + USERS_PER_QUERY)).stream()
              .map(Impi::value)
              .toList();
      found.addAll(read(" AND p.id.impi IN :users", query -> query.setParameter("users", some)));
    }
    return found;
  }

  private List<StoredPhone> read(String condition, UnaryOperator<TypedQuery<PhoneRow>> bind) {
    List<StoredPhone> all =
        unit.read(
            entities -> {
              // Two queries, since fetching both lists in one would multiply their rows.
              bind.apply(fetching(entities, "furtherGrants", condition)).getResultList();
              return bind
                  .apply(fetching(entities, "furtherSets", condition))
                  .getResultList()
                  .stream()
                  .map(row -> row.read(sealer))
                  .toList();
            });
    all.forEach(phone -> table.found(phone.ueContext().contactKey()));
    return all;
  }

  private TypedQuery<PhoneRow> fetching(EntityManager entities, String list, String condition) {
    return entities
        .createQuery(
            "SELECT p FROM PhoneRow p LEFT JOIN FETCH p."
                + list
                + " WHERE p.id.node = :node"
                + condition,
            PhoneRow.class)
        .setParameter("node", node)
        .setHint("org.hibernate.readOnly", true);
  }
}
