package org.sallyport.state.registration;

import jakarta.annotation.PostConstruct;
import jakarta.ejb.ConcurrencyManagement;
import jakarta.ejb.ConcurrencyManagementType;
import jakarta.ejb.DependsOn;
import jakarta.ejb.EJB;
import jakarta.ejb.LocalBean;
import jakarta.ejb.Singleton;
import jakarta.ejb.Startup;
import jakarta.ejb.TransactionAttribute;
import jakarta.ejb.TransactionAttributeType;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.PersistenceUnit;
import jakarta.persistence.Query;
import jakarta.persistence.TypedQuery;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.sallyport.core.concurrent.Sync;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.registrar.ContactRegistration;
import org.sallyport.core.registrar.RegistrationStore;
import org.sallyport.core.registrar.SharedStore;
import org.sallyport.core.registrar.SharedStore.Revised;
import org.sallyport.state.store.Database;
import org.sallyport.state.store.UnitOfWork;
import org.sallyport.state.store.UserTable;

/** Reads and writes registrations, a whole contact in one transaction. */
@Startup // WildFly would make its start wait for that of the beans that need it.
@Singleton
@LocalBean
@DependsOn("Database")
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionAttribute(TransactionAttributeType.NOT_SUPPORTED)
public class RegistrationRows implements SharedStore {
  @PersistenceUnit(unitName = "sallyport")
  private EntityManagerFactory factory;

  @EJB private Database database;

  private UnitOfWork unit;
  private UserTable table;
  private Sync sync;

  @PostConstruct
  void start() {
    unit = new UnitOfWork(factory, database.availability());
    table = new UserTable(unit);
    sync = database.syncer();
  }

  @Override
  public void save(ContactRegistration registration) {
    table.save(registration.contactKey(), new RegistrationRow(registration, 0));
  }

  @Override
  public void delete(ContactKey key) {
    table.delete(List.of(key), (entities, each) -> delete(entities, each));
  }

  private static int delete(EntityManager entities, ContactKey key) {
    return entities
        .createNativeQuery("DELETE FROM registration WHERE impi = ? AND instance = ?")
        .setParameter(1, key.impi().value())
        .setParameter(2, key.instance())
        .executeUpdate();
  }

  @Override
  public void awaitDisk() {
    sync.await();
  }

  /**
   * The same store without the container, whose interceptors cost a third as much as the insert.
   */
  public RegistrationStore direct() {
    return this;
  }

  public List<ContactRegistration> all() {
    List<ContactRegistration> all = allRevised().stream().map(Revised::registration).toList();
    all.forEach(user -> table.found(user.contactKey()));
    return all;
  }

  @Override
  public List<Revised> allRevised() {
    return unit.readByRanges(
        entities ->
            entities.createQuery(
                "SELECT DISTINCT r.id.impi FROM RegistrationRow r ORDER BY r.id.impi",
                String.class),
        entities -> select(entities, "r.id.impi BETWEEN :first AND :last"),
        RegistrationRow::revised);
  }

  @Override
  public Optional<Revised> find(ContactKey key) {
    return unit.read(
        entities ->
            select(entities, "r.id = :id")
                .setParameter("id", new RegistrationKey(key))
                .getResultList()
                .stream()
                .findFirst()
                .map(RegistrationRow::revised));
  }

  @Override
  public Map<ContactKey, Long> revisions() {
    return unit.read(
        entities ->
            entities
                .createQuery("SELECT r.id, r.revision FROM RegistrationRow r", Object[].class)
                .getResultList()
                .stream()
                .collect(
                    Collectors.toMap(
                        row -> ((RegistrationKey) row[0]).contactKey(), row -> (Long) row[1])));
  }

  /** Only a cluster calls this, so the database is PostgreSQL, whose commit is on disk. */
  @Override
  public boolean replace(long expected, Revised next) {
    return unit.commit(entities -> replace(entities, expected, next));
  }

  private static boolean replace(EntityManager entities, long expected, Revised next) {
    ContactKey key = next.registration().contactKey();
    if (!claim(entities, key, expected)) {
      return false;
    }
    if (next.revision() == ABSENT) {
      delete(entities, key);
    } else {
      entities.merge(new RegistrationRow(next.registration(), next.revision()));
    }
    return true;
  }

  /** Locks the row, or makes it for this transaction to fill, unless another node was first. */
  private static boolean claim(EntityManager entities, ContactKey key, long expected) {
    Query claim =
        expected == ABSENT
            ? entities.createNativeQuery(
                "INSERT INTO registration (impi, instance, mechanism, nonce, spent, path, revision)"
                    + " VALUES (?, ?, 'IPSEC', '', FALSE, '', ?) ON CONFLICT DO NOTHING")
            : entities.createNativeQuery(
                "UPDATE registration SET revision = revision WHERE impi = ? AND instance = ? AND revision = ?");
    return claim
            .setParameter(1, key.impi().value())
            .setParameter(2, key.instance())
            .setParameter(3, expected)
            .executeUpdate()
        == 1;
  }

  /** By one query, so that all of a contact is of one revision. */
  private static TypedQuery<RegistrationRow> select(EntityManager entities, String condition) {
    return entities
        .createQuery(
            "SELECT r FROM RegistrationRow r LEFT JOIN FETCH r.furtherBindings"
                + " LEFT JOIN FETCH r.subscriptions WHERE "
                + condition,
            RegistrationRow.class)
        .setHint("org.hibernate.readOnly", true);
  }
}
