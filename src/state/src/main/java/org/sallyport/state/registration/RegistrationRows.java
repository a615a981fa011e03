package org.sallyport.state.registration;

import jakarta.ejb.ConcurrencyManagement;
import jakarta.ejb.ConcurrencyManagementType;
import jakarta.ejb.DependsOn;
import jakarta.ejb.EJB;
import jakarta.ejb.LocalBean;
import jakarta.ejb.Singleton;
import jakarta.ejb.TransactionAttribute;
import jakarta.ejb.TransactionAttributeType;
import jakarta.interceptor.Interceptors;
import jakarta.persistence.EntityManager;
import jakarta.persistence.PersistenceContext;
import jakarta.persistence.Query;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.registrar.Registration;
import org.sallyport.core.registrar.SharedStore;
import org.sallyport.core.registrar.SharedStore.Revised;
import org.sallyport.state.store.Database;
import org.sallyport.state.store.Guarded;
import org.sallyport.state.store.KnownRows;

/** Reads and writes registrations, a whole user in one transaction. */
@Singleton
@LocalBean
@DependsOn("Database")
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionAttribute(TransactionAttributeType.REQUIRES_NEW)
@Interceptors(Guarded.class)
public class RegistrationRows implements SharedStore {
  @PersistenceContext(unitName = "sallyport")
  private EntityManager entities;

  @EJB private Database database;

  private final KnownRows known = new KnownRows();

  @Override
  public void save(Registration registration) {
    known.save(entities, registration.impi(), new RegistrationRow(registration, 0));
  }

  @Override
  public void delete(Impi impi) {
    entities
        .createNativeQuery("DELETE FROM registration WHERE impi = ?")
        .setParameter(1, impi.value())
        .executeUpdate();
    known.remove(impi);
  }

  @Override
  @TransactionAttribute(TransactionAttributeType.NOT_SUPPORTED)
  public void sync() {
    database.syncer().run();
  }

  public List<Registration> all() {
    List<Registration> all = allRevised().stream().map(Revised::registration).toList();
    all.forEach(user -> known.add(user.impi()));
    return all;
  }

  @Override
  public List<Revised> allRevised() {
    // One query for each list, as in SaRows.
    fetching("furtherBindings");
    return fetching("subscriptions").stream().map(RegistrationRow::revised).toList();
  }

  /** By one query, so that all of it is of one revision. */
  @Override
  public Optional<Revised> find(Impi impi) {
    return entities
        .createQuery(
            "SELECT r FROM RegistrationRow r LEFT JOIN FETCH r.furtherBindings"
                + " LEFT JOIN FETCH r.subscriptions WHERE r.impi = :impi",
            RegistrationRow.class)
        .setParameter("impi", impi.value())
        .getResultList()
        .stream()
        .findFirst()
        .map(RegistrationRow::revised);
  }

  @Override
  public Map<Impi, Long> revisions() {
    return entities
        .createQuery("SELECT r.impi, r.revision FROM RegistrationRow r", Object[].class)
        .getResultList()
        .stream()
        .collect(Collectors.toMap(row -> new Impi((String) row[0]), row -> (Long) row[1]));
  }

  /** Only a cluster calls this, so the database is PostgreSQL, whose commit is on disk. */
  @Override
  public boolean replace(long expected, Revised next) {
    Impi impi = next.registration().impi();
    if (!claim(impi, expected)) {
      return false;
    }
    if (next.revision() == ABSENT) {
      delete(impi);
    } else {
      entities.merge(new RegistrationRow(next.registration(), next.revision()));
    }
    return true;
  }

  /** Locks the row, or makes it for this transaction to fill, unless another node was first. */
  private boolean claim(Impi impi, long expected) {
    Query claim =
        expected == ABSENT
            ? entities.createNativeQuery(
                "INSERT INTO registration (impi, mechanism, nonce, spent, path, revision)"
                    + " VALUES (?, 'IPSEC', '', FALSE, '', ?) ON CONFLICT DO NOTHING")
            : entities.createNativeQuery(
                "UPDATE registration SET revision = revision WHERE impi = ? AND revision = ?");
    return claim.setParameter(1, impi.value()).setParameter(2, expected).executeUpdate() == 1;
  }

  private List<RegistrationRow> fetching(String list) {
    return entities
        .createQuery(
            "SELECT r FROM RegistrationRow r LEFT JOIN FETCH r." + list, RegistrationRow.class)
        .setHint("org.hibernate.readOnly", true)
        .getResultList();
  }
}
