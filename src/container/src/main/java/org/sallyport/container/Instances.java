package org.sallyport.container;

import java.util.function.Consumer;

/** Makes an application's servlets and listeners, and injects what its deployment provides. */
@FunctionalInterface
public interface Instances {
  /**
   * @param resources injects what the SIP container provides; to be called before PostConstruct
   */
  Object create(Class<?> type, Consumer<Object> resources) throws ReflectiveOperationException;

  /** The application has stopped. */
  default void dispose() {}
}
