package org.sallyport.state;

import jakarta.annotation.PostConstruct;
import jakarta.ejb.ConcurrencyManagement;
import jakarta.ejb.ConcurrencyManagementType;
import jakarta.ejb.EJB;
import jakarta.ejb.Singleton;
import jakarta.ejb.Startup;
import jakarta.ejb.TransactionAttribute;
import jakarta.ejb.TransactionAttributeType;
import java.time.InstantSource;
import org.sallyport.core.history.History;
import org.sallyport.core.settings.SettingKeys;

/** Holds the phones' recent history. A restart clears it. */
@Startup // Or its call to another bean would wait for the very beans that wait for it.
@Singleton
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionAttribute(TransactionAttributeType.SUPPORTS)
public class HistoryBean {
  @EJB private Configuration configuration;

  private History history;

  @PostConstruct
  void start() {
    long octets = configuration.settings().get(SettingKeys.HISTORY_SIZE) * 1024L * 1024;
    history = new History(InstantSource.system(), octets);
  }

  public History history() {
    return history;
  }
}
