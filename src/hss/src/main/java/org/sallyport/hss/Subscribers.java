package org.sallyport.hss;

import jakarta.ejb.ConcurrencyManagement;
import jakarta.ejb.ConcurrencyManagementType;
import jakarta.ejb.EJB;
import jakarta.ejb.Singleton;
import jakarta.ejb.TransactionAttribute;
import jakarta.ejb.TransactionAttributeType;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Imsi;
import org.sallyport.core.identity.TypedNumber;
import org.sallyport.hss.file.Export;
import org.sallyport.hss.file.SubscriberFile;
import org.sallyport.hss.store.CriteriaProvisioning;
import org.sallyport.hss.store.SubscriberStore;
import org.sallyport.hss.subscriber.Batch;
import org.sallyport.hss.subscriber.ImportReport;
import org.sallyport.hss.subscriber.ImportStatus;
import org.sallyport.hss.subscriber.SubscriberPage;
import org.sallyport.hss.subscriber.SubscriberSummary;
import org.sallyport.hss.subscriber.Subscription;
import org.sallyport.state.store.Unavailable;

/** The subscribers, as an operator manages them. Only {@link #exportWithKeys} returns a key. */
@Singleton
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionAttribute(TransactionAttributeType.NOT_SUPPORTED)
public class Subscribers {
  private static final Logger LOG = System.getLogger(Subscribers.class.getName());

  @EJB private HssServer hss;

  private volatile long counted;
  private volatile ImportStatus progress = ImportStatus.IDLE;

  /** If not, the subscribers are an outside HSS's, and those stored here are not in use. */
  public boolean isBuiltIn() {
    return hss.isBuiltIn();
  }

  /** Stores the whole file, or reports its errors and stores nothing. One runs at a time. */
  public synchronized ImportReport importFile(byte[] file, boolean dryRun) {
    progress = new ImportStatus(ImportStatus.Stage.READING, 0, 0);
    try {
      Batch batch = SubscriberFile.readWithinHeap(file, hss.store().domain());
      return hss.provisioning().apply(batch, dryRun, now -> progress = now);
    } finally {
      progress = ImportStatus.IDLE;
    }
  }

  /** Adds or changes the one subscriber of a form. */
  public ImportReport storeOne(Batch form, boolean isNew) {
    return hss.provisioning().applyOne(form, isNew);
  }

  /** What is provisioned for the subscriber of that name. */
  public Optional<Subscription> withoutSecrets(String who) {
    return hss.provisioning().withoutSecrets(who);
  }

  public CriteriaProvisioning criteria() {
    return hss.criteria();
  }

  public ImportStatus progress() {
    return progress;
  }

  /** All subscribers as CSV, without secrets. */
  public String export() {
    return Export.csv(hss.provisioning().export(false), false);
  }

  /**
   * @param requester who wants them, for the log
   */
  public String exportWithKeys(String requester) {
    List<Subscription> all = hss.provisioning().export(true);
    String printable = requester.replaceAll("[^ -~]", "?");
    LOG.log(
        Level.WARNING,
        () -> "The keys of " + all.size() + " subscribers were exported to " + printable + ".");
    return Export.csv(all, true);
  }

  /** Also ends the subscriber's registration. Empty if there is none of that name. */
  public Optional<SubscriberSummary> remove(String who) {
    return hss.provisioning().remove(who);
  }

  /** Barring also ends the subscriber's registration. Empty if there is none of that name. */
  public Optional<SubscriberSummary> setBarred(String who, boolean barred) {
    return hss.provisioning().setBarred(who, barred);
  }

  /**
   * @param search part of a name; empty for all
   * @param limit at most {@link SubscriberStore#MAX_PAGE}
   */
  public SubscriberPage list(String search, int offset, int limit) {
    return hss.store().list(search, offset, limit);
  }

  /** While the database is away, the last count. */
  public long count() {
    try {
      counted = isBuiltIn() ? hss.store().count() : 0;
      return counted;
    } catch (Unavailable away) {
      return counted;
    }
  }

  /**
   * @param who an IMSI, IMPI, IMPU or MSISDN. Only a number can name several.
   */
  public List<SubscriberSummary> find(String who) {
    return hss.store().find(who);
  }

  /** See {@link SubscriberStore#ownImpis}. None are known while the database is away. */
  public Set<String> ownImpis(String digits) {
    try {
      return isBuiltIn() ? Set.copyOf(hss.store().ownImpis(digits)) : Set.of();
    } catch (Unavailable away) {
      return Set.of();
    }
  }

  /**
   * The IMPIs under which the subscriber may register. Without a built-in HSS to ask, only an IMSI
   * or an IMPI names somebody.
   */
  public List<Impi> resolve(String who) {
    try {
      return isBuiltIn()
          ? find(who).stream()
              .flatMap(one -> Stream.of(one.impi(), one.imsi().impi(hss.store().domain())))
              .distinct()
              .toList()
          : derive(who).stream().toList();
    } catch (Unavailable away) {
      return List.of(derive(who).orElseThrow(() -> away));
    }
  }

  private Optional<Impi> derive(String typed) {
    String who = TypedNumber.plain(typed);
    if (who.matches("[0-9]{15}")) {
      return Optional.of(new Imsi(who).impi(hss.store().domain()));
    }
    return who.matches("[\\w.+-]{1,100}@[\\w.-]{1,150}")
        ? Optional.of(new Impi(who))
        : Optional.empty();
  }
}
