package org.sallyport.state.testing;

import jakarta.annotation.PostConstruct;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Persistence;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.platform.commons.support.ReflectionSupport;
import org.sallyport.core.settings.LiveSettings;
import org.sallyport.core.settings.Settings;
import org.sallyport.state.Configuration;
import org.sallyport.state.registration.RegistrationRows;
import org.sallyport.state.sa.NonIpsecBindingRows;
import org.sallyport.state.sa.SaRows;
import org.sallyport.state.store.Availability;
import org.sallyport.state.store.Database;
import org.sallyport.state.store.KeyFile;
import org.sallyport.state.store.UnitOfWork;
import org.sallyport.state.store.Vault;
import org.sallyport.state.store.WriteFence;

/** The beans that store the CSCFs' state, with no server round them. */
public final class StateRows implements AutoCloseable {
  public final SaRows sas = new SaRows();
  public final NonIpsecBindingRows bindings = new NonIpsecBindingRows();
  public final RegistrationRows registrations = new RegistrationRows();

  public final UnitOfWork unit;
  private final EntityManagerFactory factory;
  private final Availability availability;

  /** The database must be migrated. */
  public StateRows(TestDatabase database) {
    factory =
        Persistence.createEntityManagerFactory(
            "sallyport",
            Map.of(
                "jakarta.persistence.nonJtaDataSource", database.source(),
                "hibernate.connection.datasource", database.source()));
    Database store = new Database();
    availability = new Availability(database.access(), InstantSource.system());
    inject(store, availability);
    unit = new UnitOfWork(factory, availability);
    Vault vault = new Vault();
    inject(vault, KeyFile.load(database.access().data(), database.source()));
    Configuration configuration = new Configuration();
    inject(configuration, new LiveSettings(Settings.of(Map.of())));
    for (Object bean : List.of(sas, bindings, registrations)) {
      inject(bean, factory);
      inject(bean, store);
      inject(bean, vault);
      inject(bean, configuration);
      construct(bean);
    }
  }

  public UnitOfWork fencedBy(WriteFence fence) {
    return new UnitOfWork(factory, availability, Optional.of(fence));
  }

  public void saveMadeUpState() {
    MadeUpState.PHONES.forEach(sas::save);
    MadeUpState.ASSOCIATIONS.forEach(bindings::save);
    MadeUpState.REGISTRATIONS.forEach(registrations::save);
  }

  @Override
  public void close() {

    factory.close();
  }

  private static void inject(Object bean, Object value) {
    for (Field field : bean.getClass().getDeclaredFields()) {
      if (field.getType().isInstance(value)) {
        field.setAccessible(true);
        try {
          field.set(bean, value);
        } catch (IllegalAccessException e) {
          throw new IllegalStateException(e);
        }
      }
    }
  }

  private static void construct(Object bean) {
    for (Method method : bean.getClass().getDeclaredMethods()) {
      if (method.isAnnotationPresent(PostConstruct.class)) {
        ReflectionSupport.invokeMethod(method, bean);
      }
    }
  }
}
