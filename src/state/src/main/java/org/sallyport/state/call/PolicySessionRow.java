package org.sallyport.state.call;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.access.FlowToken;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.policy.PolicyInterface;
import org.sallyport.core.policy.PolicySession;
import org.sallyport.core.policy.PolicySessionKey;
import org.sallyport.core.policy.StoredPolicySession;

/** A session at a PCRF or a PCF. */
@Entity
@Table(name = "policy_session")
public class PolicySessionRow {
  @Id
  @Column(name = "session_key")
  private String sessionKey;

  @SuppressWarnings("UnusedVariable") // Queries select by it.
  private String node;

  @Enumerated(EnumType.STRING)
  private PolicyInterface via;

  private String handle;
  private @Nullable String impi;

  @Column(name = "ue_address")
  private String ueAddress;

  private @Nullable String watches;

  protected PolicySessionRow() {}

  PolicySessionRow(String node, StoredPolicySession stored) {
    PolicySession session = stored.session();
    this.node = node;
    sessionKey = session.key().text();
    via = session.via();
    handle = session.handle();
    impi = session.user().map(Impi::value).orElse(null);
    ueAddress = Addresses.text(session.ueAddress());
    watches = stored.watches().map(FlowToken::text).orElse(null);
  }

  StoredPolicySession read() {
    return new StoredPolicySession(
        new PolicySession(
            new PolicySessionKey(sessionKey),
            via,
            handle,
            Optional.ofNullable(impi).map(Impi::new),
            Addresses.parse(ueAddress)),
        Optional.ofNullable(watches).map(FlowToken::new));
  }
}
