package org.sallyport.sipapp.lab.inprocess;

import java.util.concurrent.CompletableFuture;
import org.sallyport.core.access.NonIpsecBinding;
import org.sallyport.core.access.NonIpsecBindingStore;
import org.sallyport.core.concurrent.Sync;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.registrar.ContactRegistration;
import org.sallyport.core.registrar.RegistrationStore;
import org.sallyport.core.sa.SaStore;
import org.sallyport.core.sa.SaStore.StoredPhone;

/** The CSCFs of the in-process lab start empty each time, so they need to store nothing. */
enum NoStore implements SaStore, NonIpsecBindingStore, RegistrationStore {
  INSTANCE;

  @Override
  public void save(StoredPhone phone) {}

  @Override
  public void save(NonIpsecBinding binding) {}

  @Override
  public void save(ContactRegistration registration) {}

  @Override
  public void delete(ContactKey contactKey) {}

  @Override
  public void awaitDisk() {}

  @Override
  public CompletableFuture<Void> sync() {
    return Sync.NOT_NEEDED.start();
  }
}
