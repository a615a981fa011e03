package org.sallyport.state;

import jakarta.annotation.PostConstruct;
import jakarta.annotation.PreDestroy;
import jakarta.ejb.ConcurrencyManagement;
import jakarta.ejb.ConcurrencyManagementType;
import jakarta.ejb.Singleton;
import jakarta.ejb.Startup;
import jakarta.ejb.TransactionAttribute;
import jakarta.ejb.TransactionAttributeType;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.function.BiPredicate;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.text.LogLine;
import org.sallyport.core.time.Scheduler;
import org.sallyport.core.time.TimeSource;

/**
 * Writes what was refused, and who did which management action. Whatever an unauthenticated sender
 * can cause is rationed; standalone-config/45-web.cli bounds the files.
 */
@Startup
@Singleton
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionAttribute(TransactionAttributeType.SUPPORTS)
public class SecurityLog {
  private static final Logger EVENTS = System.getLogger("org.sallyport.security");
  private static final Logger ACTIONS = System.getLogger(LogLine.ACTIONS);
  private static final int LINES_PER_CODE = 100;
  private static final Duration PERIOD = Duration.ofSeconds(10);

  private final LogRateLimiter limiter = new LogRateLimiter(LINES_PER_CODE);
  private final Scheduler scheduler = TimeSource.SYSTEM.newScheduler("security-log");

  @PostConstruct
  void start() {
    scheduler.every(PERIOD, this::renew);
  }

  @PreDestroy
  void stop() {
    scheduler.close();
    renew();
  }

  /** Takes the messages of phones and peers. False if the line was left out, as one of a flood. */
  public BiPredicate<String, Refusal> refusals() {
    return this::refused;
  }

  private boolean refused(String who, Refusal refusal) {
    String code = refusal.reason().code();
    return rationed(
        code,
        new LogLine("refused").with("code", code).with("who", who).with("text", refusal.text()));
  }

  /** A management request that was turned away. */
  public void denied(String code, String user, String from, String request) {
    rationed(
        code,
        new LogLine("denied")
            .with("code", code)
            .with("user", user)
            .with("from", from)
            .with("request", request));
  }

  /** A management request that was let through. It is never left out. */
  public void acted(String user, String from, String request, String outcome) {
    ACTIONS.log(Level.INFO, LogLine.action(user, from, request, outcome)::text);
  }

  private boolean rationed(String code, LogLine line) {
    boolean admitted = limiter.take(code);
    if (admitted) {
      EVENTS.log(Level.INFO, line::text);
    }
    return admitted;
  }

  private void renew() {
    limiter
        .renew()
        .forEach(
            (code, lines) ->
                EVENTS.log(
                    Level.INFO,
                    new LogLine("omitted").with("code", code).with("lines", lines.toString())
                        ::text));
  }
}
