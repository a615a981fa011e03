package org.sallyport.sipapp;

import jakarta.enterprise.inject.spi.BeanManager;
import jakarta.enterprise.inject.spi.Unmanaged;
import java.lang.System.Logger.Level;
import java.lang.reflect.Field;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.sallyport.container.ApplicationDescriptor;
import org.sallyport.container.ApplicationFault;
import org.sallyport.container.Instances;
import org.sallyport.container.ServletHost;
import org.sallyport.core.net.ServletAddress;
import org.sallyport.subsystem.link.SipArchive;
import org.sallyport.subsystem.link.SipArchives;

/** Runs the SIP applications that WildFly has deployed beside the EAR. */
record DeployedApplications(ServletHost host) implements SipArchives.Host {
  private static final System.Logger LOG = System.getLogger(DeployedApplications.class.getName());

  @Override
  public Runnable start(SipArchive archive) {
    ApplicationDescriptor descriptor =
        ApplicationDescriptor.of(
            archive.loader(), archive.annotated(), archive.sipXml().map(ByteBuffer::array));
    Runnable removal =
        host.deploy(
            descriptor,
            archive
                .beanManager()
                .<Instances>map(beans -> new Injected((BeanManager) beans, new ArrayList<>()))
                .orElse(DeployedApplications::plain));
    LOG.log(
        Level.INFO,
        "The SIP application in "
            + archive.name()
            + " runs. Filter criteria can name it as "
            + ServletAddress.uriOf(descriptor.name()));
    return removal;
  }

  private static Object plain(Class<?> type, Consumer<Object> resources)
      throws ReflectiveOperationException {
    for (Field field : type.getDeclaredFields()) {
      if (Stream.of(field.getAnnotations())
          .anyMatch(
              one ->
                  one.annotationType()
                      .getName()
                      .matches("jakarta\\.(inject\\.Inject|ejb\\.EJB)"))) {
        throw new ApplicationFault(
            type.getName() + " injects a bean, but the archive has none. Add WEB-INF/beans.xml.");
      }
    }
    Object made = type.getConstructor().newInstance();
    resources.accept(made);
    return made;
  }

  private record Injected(BeanManager beans, List<Runnable> disposals) implements Instances {
    @Override
    public Object create(Class<?> type, Consumer<Object> resources) {
      Unmanaged.UnmanagedInstance<?> instance =
          new Unmanaged<>(beans, type).newInstance().produce().inject();
      resources.accept(instance.get());
      instance.postConstruct();
      disposals.add(() -> instance.preDestroy().dispose());
      return instance.get();
    }

    @Override
    public void dispose() {
      disposals.forEach(Runnable::run);
    }
  }
}
