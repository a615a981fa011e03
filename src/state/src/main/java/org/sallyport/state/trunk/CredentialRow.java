package org.sallyport.state.trunk;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.sallyport.core.digest.TrunkCredentials.Account;
import org.sallyport.core.digest.TrunkCredentials.Password;
import org.sallyport.state.store.Sealer;

/** One account at a provider. Its password is sealed. */
@Entity
@Table(name = "trunk_credential")
public class CredentialRow {
  @Id private String name;

  @Column(name = "user_name")
  private String user;

  @Column(name = "sealed_password")
  private byte[] sealedPassword;

  protected CredentialRow() {}

  CredentialRow(String name, Account account, Sealer sealer) {
    this.name = name;
    user = account.user();
    sealedPassword = sealer.seal(account.password().bytes(), "trunk_credential/" + name);
  }

  String name() {
    return name;
  }

  Account read(Sealer sealer) {
    return new Account(user, new Password(sealer.open(sealedPassword, "trunk_credential/" + name)));
  }
}
