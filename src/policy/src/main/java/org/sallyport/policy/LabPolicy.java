package org.sallyport.policy;

import java.net.InetAddress;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import org.sallyport.core.net.Prefix;
import org.sallyport.core.policy.MediaComponent;
import org.sallyport.core.policy.MediaComponent.Status;
import org.sallyport.core.policy.PolicyAnswer.Outcome;

/**
 * What a lab's policy function decides, whichever interface asks. It follows Open5GS: a session is
 * bound by the phone's address, and each media type needs a PCC rule. No packet core is behind it.
 */
public final class LabPolicy {
  public static final int MAX_SESSIONS = 1_000_000;

  private final Map<Prefix, Set<MediaComponent.Type>> rules = new ConcurrentHashMap<>();
  private final Map<String, Session> sessions = new ConcurrentHashMap<>();
  private volatile BiConsumer<String, Session> observer = (step, session) -> {};

  /** A media component, as it was read off the wire. */
  public record Component(
      int number,
      MediaComponent.Type type,
      Status status,
      long uplink,
      long downlink,
      List<String> filters) {}

  /**
   * The latest request of an AF session.
   *
   * @param af where the P-CSCF takes our requests: its Origin-Host, or the notifUri
   * @param serviceUrn empty if there is none
   */
  public record Session(
      String id,
      String af,
      InetAddress address,
      List<Component> components,
      boolean severalDialogues,
      String serviceUrn) {
    public boolean has(MediaComponent.Type type) {
      return components.stream()
          .anyMatch(one -> one.type() == type && one.status() != Status.REMOVED);
    }
  }

  /** Is told of each session that is granted, refused or closed, with that word. */
  public void observe(BiConsumer<String, Session> steps) {
    observer = steps;
  }

  /** A phone has connected, and its subscriber has PCC rules for these media. */
  public void attach(InetAddress address, Set<MediaComponent.Type> allowed) {
    rules.put(Prefix.ofHost(address), allowed);
  }

  /** Gives the sessions whose AF is to be told. */
  public List<Session> detach(InetAddress address) {
    rules.remove(Prefix.ofHost(address));
    return sessionsAt(address);
  }

  public List<Session> sessionsAt(InetAddress address) {
    return sessions.values().stream().filter(session -> session.address().equals(address)).toList();
  }

  public Optional<Session> session(String id) {
    return Optional.ofNullable(sessions.get(id));
  }

  public int size() {
    return sessions.size();
  }

  /** As after a restart. */
  public void forgetSessions() {
    sessions.clear();
  }

  /** Opens the session, or modifies it. */
  public Outcome provide(Session wanted) {
    Set<MediaComponent.Type> allowed = rules.get(Prefix.ofHost(wanted.address()));
    Outcome outcome;
    if (allowed == null) {
      outcome = Outcome.UNKNOWN_ADDRESS;
    } else if (wanted.components().stream()
        .anyMatch(
            one -> one.type() != MediaComponent.Type.CONTROL && !allowed.contains(one.type()))) {
      outcome = Outcome.NOT_AUTHORIZED;
    } else if (sessions.size() >= MAX_SESSIONS) {
      outcome = Outcome.REFUSED;
    } else {
      outcome = Outcome.GRANTED;
      sessions.put(wanted.id(), wanted);
    }
    observer.accept(outcome == Outcome.GRANTED ? "granted" : "refused", wanted);
    return outcome;
  }

  /** False if there is no such session. */
  public boolean close(String id) {
    Optional<Session> closed = Optional.ofNullable(sessions.remove(id));
    closed.ifPresent(session -> observer.accept("closed", session));
    return closed.isPresent();
  }
}
