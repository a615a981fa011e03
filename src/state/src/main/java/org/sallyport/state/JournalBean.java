package org.sallyport.state;

import jakarta.ejb.ConcurrencyManagement;
import jakarta.ejb.ConcurrencyManagementType;
import jakarta.ejb.DependsOn;
import jakarta.ejb.EJB;
import jakarta.ejb.Singleton;
import jakarta.ejb.TransactionAttribute;
import jakarta.ejb.TransactionAttributeType;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BiPredicate;
import org.sallyport.core.history.History;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.text.LogLine;

/** Counts every refusal and drop by its reason code, and logs all but a flood. */
@Singleton
@DependsOn({"HistoryBean", "SecurityLog"})
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionAttribute(TransactionAttributeType.SUPPORTS)
public class JournalBean {
  private static final Logger LOG = System.getLogger(JournalBean.class.getName());

  @EJB private HistoryBean histories;
  @EJB private SecurityLog securityLog;

  private final Map<String, LongAdder> counts = new ConcurrentHashMap<>();

  /** It makes no call to a bean, which a flood could not afford. */
  public Journal journal() {
    History history = histories.history();
    BiPredicate<String, Refusal> log = securityLog.refusals();
    return (who, refusal) -> {
      history.refused(who, refusal);
      count(who, refusal, log.test(who, refusal));
    };
  }

  private void count(String who, Refusal refusal, boolean logged) {
    String code = refusal.reason().code();
    counts.computeIfAbsent(code, unused -> new LongAdder()).increment();
    if (logged) {
      LOG.log(Level.INFO, () -> code + " " + LogLine.escaped(who) + ": " + refusal.text());
    }
  }

  /** How often each reason has occurred since the start. */
  public Map<String, Long> counts() {
    Map<String, Long> sorted = new TreeMap<>();
    counts.forEach((code, count) -> sorted.put(code, count.sum()));
    return sorted;
  }
}
