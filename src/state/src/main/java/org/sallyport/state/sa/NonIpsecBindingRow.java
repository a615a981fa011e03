package org.sallyport.state.sa;

import jakarta.persistence.AttributeOverride;
import jakarta.persistence.CollectionTable;
import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embedded;
import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.OrderColumn;
import jakarta.persistence.Table;
import java.net.InetSocketAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.access.DialogKey;
import org.sallyport.core.access.FlowToken;
import org.sallyport.core.access.NonIpsecBinding;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.Transport;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.state.store.Entries;
import org.sallyport.state.store.Sealer;
import org.sallyport.state.store.UserTable;

/** One phone that is registered without SAs. */
@Entity
@Table(name = "association")
public class NonIpsecBindingRow implements UserTable.Row {
  @EmbeddedId private RowKey id;
  private String flow;

  @Column(name = "sealed_dialog_key")
  private byte[] sealedDialogKey;

  @Enumerated(EnumType.STRING)
  private AccessMechanism mechanism;

  @Enumerated(EnumType.STRING)
  private Transport transport;

  @Column(name = "ue_address")
  private String ueAddress;

  @Column(name = "ue_port")
  private int uePort;

  @Column(name = "pcscf_address")
  private String pcscfAddress;

  @Column(name = "pcscf_port")
  private int pcscfPort;

  @Embedded
  @AttributeOverride(name = "expiresMs", column = @Column(name = "grant_expires_ms"))
  private @Nullable IdentitySetRow firstGrant;

  @ElementCollection
  @CollectionTable(
      name = "further_association_grant",
      joinColumns = {
        @JoinColumn(name = "node", referencedColumnName = "node"),
        @JoinColumn(name = "impi", referencedColumnName = "impi"),
        @JoinColumn(name = "instance", referencedColumnName = "instance")
      })
  @OrderColumn(name = "place")
  private List<IdentitySetRow> furtherGrants;

  protected NonIpsecBindingRow() {}

  NonIpsecBindingRow(String node, NonIpsecBinding binding, Sealer sealer) {
    UeContext phone = binding.ueContext();
    Flow origin = binding.origin();
    id = new RowKey(node, phone.contactKey());
    flow = phone.flowToken().text();
    sealedDialogKey =
        sealer.seal(phone.dialogKey().bytes(), "association/" + id.contactKey().text());
    mechanism = binding.mechanism();
    transport = origin.transport();
    ueAddress = Addresses.text(origin.remote().getAddress());
    uePort = origin.remote().getPort();
    pcscfAddress = Addresses.text(origin.local().getAddress());
    pcscfPort = origin.local().getPort();
    List<IdentitySetRow> grants = phone.identitySets().stream().map(IdentitySetRow::new).toList();
    firstGrant = Entries.first(grants);
    furtherGrants = Entries.further(grants);
  }

  NonIpsecBinding read(Sealer sealer) {

    return new NonIpsecBinding(
        new UeContext(
            id.contactKey(),
            new FlowToken(flow),
            new DialogKey(sealer.open(sealedDialogKey, "association/" + id.contactKey().text())),
            transport,
            Entries.all(firstGrant, furtherGrants).map(IdentitySetRow::read).toList()),
        mechanism,
        new Flow(
            transport,
            new InetSocketAddress(Addresses.parse(pcscfAddress), pcscfPort),
            new InetSocketAddress(Addresses.parse(ueAddress), uePort)));
  }

  @Override
  public boolean isSingle() {
    return furtherGrants.isEmpty();
  }
}
