package org.sallyport.hss.store;

import jakarta.persistence.Column;
import jakarta.persistence.Embeddable;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sallyport.cx.ServerName;
import org.sallyport.diameter.DiameterIdentity;
import org.sallyport.hss.subscriber.RegistrationState;

/** Which S-CSCF serves a subscriber, and whether an RTR for a lost bearer is pending. */
@Embeddable
public class RegistrationColumns {
  @Enumerated(EnumType.STRING)
  private RegistrationState state = RegistrationState.NOT_REGISTERED;

  @Column(name = "server_name")
  private @Nullable String serverName;

  @Column(name = "server_host")
  private @Nullable String serverHost;

  @Column(name = "server_realm")
  private @Nullable String serverRealm;

  /** Another S-CSCF that is authenticating the user, and takes over only if that succeeds. */
  @Column(name = "candidate_name")
  private @Nullable String candidateName;

  @Column(name = "by_derived_impi")
  private boolean byDerivedImpi;

  @Column(name = "by_own_impi")
  private boolean byOwnImpi;

  @Column(name = "rtr_owed")
  private boolean rtrOwed;

  /** Whether a MAR was answered since the RTR became due. */
  @Column(name = "authenticating_anew")
  private boolean authenticatingAnew;

  /** Counts what would make an RTA out of date. */
  private long revision;

  /** Which of a subscriber's private identities is meant (TR 33.978 6.2.4). */
  public enum Identity {
    DERIVED,
    OWN
  }

  protected RegistrationColumns() {}

  public RegistrationState state() {
    return state;
  }

  public Optional<ScscfAssignment> assignment() {
    if (serverName == null || serverHost == null || serverRealm == null) {
      return Optional.empty();
    }
    return Optional.of(
        new ScscfAssignment(
            new ServerName(serverName), new DiameterIdentity(serverHost, serverRealm)));
  }

  public boolean isServedByAnother(ScscfAssignment sender) {
    return serverName != null && !serverName.equals(sender.name().uri());
  }

  public boolean isServedAt(DiameterIdentity node) {
    return node.host().equals(serverHost);
  }

  public boolean isCandidate(ScscfAssignment sender) {
    return sender.name().uri().equals(candidateName);
  }

  public boolean isRegistered(Identity identity) {
    return identity == Identity.DERIVED ? byDerivedImpi : byOwnImpi;
  }

  /** Anybody can set off a MAR in a user's name, so it never moves a registered user. */
  public void authenticating(ScscfAssignment sender) {
    if (state == RegistrationState.REGISTERED && isServedByAnother(sender)) {
      candidateName = sender.name().uri();
    } else {
      // In a cluster an RTR must reach the node that is about to register the user.
      assign(sender, state);
    }
    authenticatingAnew = rtrOwed;
  }

  /**
   * @param authenticated whether the SAR can stand for a new authentication, unlike a mere refresh
   */
  public void register(ScscfAssignment server, Identity identity, boolean authenticated) {
    if (isServedByAnother(server)) {
      clear();
    }
    assign(server, RegistrationState.REGISTERED);
    mark(identity, true);
    revision++;
    // TR 33.978 6.2.1 step 4. A SAR that still rests on the old address abandons nothing.
    if (authenticated && authenticatingAnew) {
      clearPendingRtr();
    }
  }

  /** The other private identity, if it is registered, stays so. */
  public void deregister(Identity identity, boolean keepServer) {
    mark(identity, false);
    if (byDerivedImpi || byOwnImpi) {
      return;
    }
    if (keepServer && serverName != null) {
      state = RegistrationState.UNREGISTERED;
    } else {
      clear();
    }
  }

  /** The S-CSCF keeps the profile of a user that it does not know as registered. */
  public void serveUnregistered(ScscfAssignment server) {
    assign(server, RegistrationState.UNREGISTERED);
    byDerivedImpi = false;
    byOwnImpi = false;
  }

  /** Anybody can fail in a user's name, so a registration stays (TS 33.203 6.1.1). */
  public void authenticationFailed(ScscfAssignment sender) {
    if (isCandidate(sender)) {
      candidateName = null;
    } else if (state == RegistrationState.NOT_REGISTERED) {
      clear();
    }
  }

  public boolean isRtrPending() {
    return rtrOwed;
  }

  public long revision() {
    return revision;
  }

  public void clearPendingRtr() {
    rtrOwed = false;
    authenticatingAnew = false;
  }

  /** Also before the SAR has come, since the S-CSCF may hold the address already. */
  void markRtrPending() {
    rtrOwed = serverName != null;
    // A candidate gets no RTR, so it has to ask again before it may take over.
    candidateName = null;
    authenticatingAnew = false;
    revision++;
  }

  void clear() {
    serverName = null;
    serverHost = null;
    serverRealm = null;
    candidateName = null;
    byDerivedImpi = false;
    byOwnImpi = false;
    state = RegistrationState.NOT_REGISTERED;
    clearPendingRtr();
  }

  private void assign(ScscfAssignment server, RegistrationState newState) {
    serverName = server.name().uri();
    serverHost = server.node().host();
    serverRealm = server.node().realm();
    state = newState;
  }

  private void mark(Identity identity, boolean registered) {
    if (identity == Identity.DERIVED) {
      byDerivedImpi = registered;
    } else {
      byOwnImpi = registered;
    }
  }
}
