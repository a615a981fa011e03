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
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.PersistenceUnit;
import java.util.List;
import java.util.Optional;
import org.sallyport.core.access.Association;
import org.sallyport.core.identity.Impi;
import org.sallyport.state.Configuration;
import org.sallyport.state.store.Database;
import org.sallyport.state.store.Sealer;
import org.sallyport.state.store.UserTable;
import org.sallyport.state.store.Vault;

/** Reads and writes the rows of this node's associations. */
@Startup // WildFly would make its start wait for that of the beans that need it.
@Singleton
@DependsOn({"Database", "Vault", "Configuration"})
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionAttribute(TransactionAttributeType.NOT_SUPPORTED)
public class AssociationRows {
  @PersistenceUnit(unitName = "sallyport")
  private EntityManagerFactory factory;

  @EJB private Database database;
  @EJB private Vault vault;
  @EJB private Configuration configuration;

  private UserTable table;
  private String node;
  private Sealer sealer;

  @PostConstruct
  void start() {
    table = new UserTable(factory, database.availability());
    node = configuration.settings().nodeName();
    sealer = vault.sealer();
  }

  public void save(Association association) {
    table.save(association.registrant().impi(), new AssociationRow(node, association, sealer));
  }

  public void delete(Impi impi) {
    table.delete(
        impi,
        entities ->
            Optional.ofNullable(entities.find(AssociationRow.class, new RowKey(node, impi.value())))
                .ifPresent(entities::remove));
  }

  public List<Association> all() {
    List<Association> all =
        table.read(
            entities ->
                entities
                    .createQuery(
                        "SELECT a FROM AssociationRow a LEFT JOIN FETCH a.furtherGrants WHERE a.id.node = :node",
                        AssociationRow.class)
                    .setParameter("node", node)
                    .getResultList()
                    .stream()
                    .map(row -> row.read(sealer))
                    .toList());
    all.forEach(association -> table.found(association.registrant().impi()));
    return all;
  }
}
