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
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.access.DialogKey;
import org.sallyport.core.access.FlowToken;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.net.Transport;
import org.sallyport.core.sa.SaStore.StoredPhone;
import org.sallyport.state.store.Entries;
import org.sallyport.state.store.Sealer;
import org.sallyport.state.store.UserTable;

/** One phone in the SA_table of TS 33.203 7.1 rule 1. */
@Entity
@Table(name = "sa_phone")
public class PhoneRow implements UserTable.Row {
  @EmbeddedId private RowKey id;
  private String flow;

  @Column(name = "sealed_dialog_key")
  private byte[] sealedDialogKey;

  @Enumerated(EnumType.STRING)
  private Transport transport;

  @Embedded
  @AttributeOverride(name = "expiresMs", column = @Column(name = "grant_expires_ms"))
  private @Nullable IdentitySetRow firstGrant;

  @ElementCollection
  @CollectionTable(
      name = "further_sa_grant",
      joinColumns = {
        @JoinColumn(name = "node", referencedColumnName = "node"),
        @JoinColumn(name = "impi", referencedColumnName = "impi"),
        @JoinColumn(name = "instance", referencedColumnName = "instance")
      })
  @OrderColumn(name = "place")
  private List<IdentitySetRow> furtherGrants;

  @Embedded private @Nullable SaSetRow firstSet;

  @ElementCollection
  @CollectionTable(
      name = "further_sa_set",
      joinColumns = {
        @JoinColumn(name = "node", referencedColumnName = "node"),
        @JoinColumn(name = "impi", referencedColumnName = "impi"),
        @JoinColumn(name = "instance", referencedColumnName = "instance")
      })
  @OrderColumn(name = "place")
  private List<SaSetRow> furtherSets;

  protected PhoneRow() {}

  PhoneRow(String node, StoredPhone phone, Sealer sealer) {
    UeContext ueContext = phone.ueContext();
    id = new RowKey(node, ueContext.contactKey());
    flow = ueContext.flowToken().text();
    sealedDialogKey =
        sealer.seal(ueContext.dialogKey().bytes(), "sa_phone/" + id.contactKey().text());
    transport = ueContext.transport();
    List<IdentitySetRow> identitySets =
        ueContext.identitySets().stream().map(IdentitySetRow::new).toList();
    firstGrant = Entries.first(identitySets);
    furtherGrants = Entries.further(identitySets);
    List<SaSetRow> sets =
        phone.sets().stream().map(set -> new SaSetRow(ueContext.impi(), set, sealer)).toList();
    firstSet = Entries.first(sets);
    furtherSets = Entries.further(sets);
  }

  StoredPhone read(Sealer sealer) {
    Impi user = new Impi(id.impi());
    DialogKey key =
        new DialogKey(sealer.open(sealedDialogKey, "sa_phone/" + id.contactKey().text()));
    return new StoredPhone(
        new UeContext(
            id.contactKey(),
            new FlowToken(flow),
            key,
            transport,
            Entries.all(firstGrant, furtherGrants).map(IdentitySetRow::read).toList()),
        Entries.all(firstSet, furtherSets).map(set -> set.read(user, sealer)).toList());
  }

  @Override
  public boolean isSingle() {
    return furtherGrants.isEmpty() && furtherSets.isEmpty();
  }
}
