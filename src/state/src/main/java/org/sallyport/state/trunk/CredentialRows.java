package org.sallyport.state.trunk;

import java.lang.System.Logger.Level;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.sallyport.core.concurrent.Sync;
import org.sallyport.core.digest.TrunkCredentials;
import org.sallyport.core.digest.TrunkCredentials.Account;
import org.sallyport.state.store.Sealer;
import org.sallyport.state.store.StoreException;
import org.sallyport.state.store.UnitOfWork;

/** The stored credentials, with a copy in memory for the SIP threads. */
public final class CredentialRows implements TrunkCredentials {
  public static final int MAX_ACCOUNTS = 256;

  private final UnitOfWork unit;
  private final Sealer sealer;
  private final Sync sync;
  private volatile SortedMap<String, Account> accounts = new TreeMap<>();

  /**
   * @param sync makes what is committed durable
   */
  public CredentialRows(UnitOfWork unit, Sealer sealer, Sync sync) {
    this.unit = unit;
    this.sealer = sealer;
    this.sync = sync;
    reload();
  }

  @Override
  public Optional<Account> named(String name) {
    return Optional.ofNullable(accounts.get(name));
  }

  /** By name. */
  public Map<String, String> users() {
    SortedMap<String, String> users = new TreeMap<>();
    accounts.forEach((name, account) -> users.put(name, account.user()));
    return users;
  }

  /** False if there is no room for another. */
  public synchronized boolean set(String name, Account account) {
    if (accounts.size() >= MAX_ACCOUNTS && !accounts.containsKey(name)) {
      return false;
    }
    unit.commit(entities -> entities.merge(new CredentialRow(name, account, sealer)));
    sync.await();
    reload();
    return true;
  }

  public synchronized void remove(String name) {
    unit.commit(
        entities ->
            entities
                .createNativeQuery("DELETE FROM trunk_credential WHERE name = ?")
                .setParameter(1, name)
                .executeUpdate());
    sync.await();
    reload();
  }

  /** Takes in what another node has changed. A damaged row costs only its own trunk. */
  synchronized void reload() {
    SortedMap<String, Account> read = new TreeMap<>();
    for (CredentialRow row :
        unit.read(
            entities ->
                entities
                    .createQuery("SELECT c FROM CredentialRow c", CredentialRow.class)
                    .getResultList())) {
      try {
        read.put(row.name(), row.read(sealer));
      } catch (StoreException damaged) {
        System.getLogger(CredentialRows.class.getName())
            .log(Level.WARNING, "The credentials " + row.name() + " are damaged. Set them again.");
      }
    }
    accounts = read;
  }
}
