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
    return noted(
        unit.readByRanges(
            entities ->
                entities
                    .createQuery(
                        "SELECT DISTINCT p.id.impi FROM PhoneRow p WHERE p.id.node = :node ORDER BY p.id.impi",
                        String.class)
                    .setParameter("node", node),
            entities -> select(entities, "BETWEEN :first AND :last"),
            row -> row.read(sealer)));
  }

  /** All contacts of these users. */
  public List<StoredPhone> of(List<Impi> users) {
    List<StoredPhone> found = new ArrayList<>();
    for (int from = 0; from < users.size(); from += USERS_PER_QUERY) {
      List<String> some =
          users.subList(from, Math.min(users.size(), from + USERS_PER_QUERY)).stream()
              .map(Impi::value)
              .toList();
      found.addAll(
          unit.read(
              entities ->
                  select(entities, "IN :users").setParameter("users", some).getResultList().stream()
                      .map(row -> row.read(sealer))
                      .toList()));
    }
    return noted(found);
  }

  private List<StoredPhone> noted(List<StoredPhone> phones) {
    phones.forEach(phone -> table.found(phone.ueContext().contactKey()));
    return phones;
  }

  private TypedQuery<PhoneRow> select(EntityManager entities, String users) {
    return entities
        .createQuery(
            "SELECT p FROM PhoneRow p LEFT JOIN FETCH p.furtherGrants LEFT JOIN FETCH p.furtherSets"
                + " WHERE p.id.node = :node AND p.id.impi "
                + users,
            PhoneRow.class)
        .setParameter("node", node)
        .setHint("org.hibernate.readOnly", true);
  }
}
