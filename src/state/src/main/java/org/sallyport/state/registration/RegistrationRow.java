package org.sallyport.state.registration;

import jakarta.persistence.CollectionTable;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embedded;
import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.OrderColumn;
import jakarta.persistence.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.net.Prefix;
import org.sallyport.core.registrar.AuthenticationResult;
import org.sallyport.core.registrar.ContactRegistration;
import org.sallyport.core.registrar.SharedStore.Revised;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.state.store.Entries;
import org.sallyport.state.store.UserTable;

/** One contact at the S-CSCF. Lists of text are stored an entry a line. */
@Entity
@Table(name = "registration")
public class RegistrationRow implements UserTable.Row {
  @EmbeddedId private RegistrationKey id;

  @Enumerated(EnumType.STRING)
  private AccessMechanism mechanism;

  private String nonce;
  private @Nullable String bearer;
  private boolean spent;
  private String path;
  private long revision;

  @Embedded private @Nullable BindingRow firstBinding;

  @ElementCollection
  @CollectionTable(
      name = "further_binding",
      joinColumns = {
        @JoinColumn(name = "impi", referencedColumnName = "impi"),
        @JoinColumn(name = "instance", referencedColumnName = "instance")
      })
  @OrderColumn(name = "place")
  private List<BindingRow> furtherBindings;

  @ElementCollection
  @CollectionTable(
      name = "subscription",
      joinColumns = {
        @JoinColumn(name = "impi", referencedColumnName = "impi"),
        @JoinColumn(name = "instance", referencedColumnName = "instance")
      })
  @OrderColumn(name = "place")
  private List<SubscriptionRow> subscriptions;

  protected RegistrationRow() {}

  RegistrationRow(ContactRegistration registration, long revision) {
    this.revision = revision;
    id = new RegistrationKey(registration.contactKey());
    mechanism = registration.authentication().mechanism();
    nonce = registration.authentication().nonce();
    bearer = registration.authentication().bearer().map(Prefix::toString).orElse(null);
    spent = registration.authentication().spent();
    path = String.join("\n", registration.path());
    List<BindingRow> bindings = registration.bindings().stream().map(BindingRow::new).toList();
    firstBinding = Entries.first(bindings);
    furtherBindings = Entries.further(bindings);
    subscriptions =
        new ArrayList<>(registration.subscriptions().stream().map(SubscriptionRow::new).toList());
  }

  Revised revised() {
    return new Revised(read(), revision);
  }

  ContactRegistration read() {
    return new ContactRegistration(
        id.contactKey(),
        new AuthenticationResult(
            mechanism, nonce, Optional.ofNullable(bearer).map(Prefix::parse), spent),
        path.lines().toList(),
        Entries.all(firstBinding, furtherBindings).map(BindingRow::read).toList(),
        subscriptions.stream().map(SubscriptionRow::read).toList());
  }

  @Override
  public boolean isSingle() {
    return furtherBindings.isEmpty() && subscriptions.isEmpty();
  }
}
