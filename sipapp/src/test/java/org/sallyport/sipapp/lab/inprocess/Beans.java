package org.sallyport.sipapp.lab.inprocess;

import jakarta.annotation.PostConstruct;
import jakarta.annotation.PreDestroy;
import jakarta.annotation.Resource;
import jakarta.ejb.EJB;
import jakarta.inject.Inject;
import jakarta.persistence.PersistenceUnit;
import java.lang.annotation.Annotation;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import org.junit.platform.commons.support.ReflectionSupport;

/**
 * Injects the product's beans by type, so that the lab runs its HSS, its journal and its management
 * resources and not copies of them.
 */
final class Beans {
  private static final List<Class<? extends Annotation>> INJECTED =
      List.of(EJB.class, Inject.class, Resource.class, PersistenceUnit.class);

  private final List<Object> known = new ArrayList<>();

  /** Offers it, as it is, to the beans that are injected later. */
  <T> T add(T part) {
    known.add(part);
    return part;
  }

  <T> T get(Class<T> type) {
    return known.stream().filter(type::isInstance).map(type::cast).findFirst().orElseThrow();
  }

  /** Fills its fields with what was added before, and adds it. */
  <T> T inject(T bean) {
    for (Field field : bean.getClass().getDeclaredFields()) {
      if (INJECTED.stream().anyMatch(field::isAnnotationPresent)) {
        Object value =
            known.stream()
                .filter(field.getType()::isInstance)
                .findFirst()
                .orElseThrow(
                    () -> new IllegalStateException("The in-process lab has nothing for " + field));
        try {
          field.setAccessible(true);
          field.set(bean, value);
        } catch (IllegalAccessException e) {
          throw new IllegalStateException(e);
        }
      }
    }
    return add(bean);
  }

  /** Injects it and runs its PostConstruct. Closing the result runs its PreDestroy. */
  AutoCloseable start(Object bean) {
    call(inject(bean), PostConstruct.class);
    return () -> call(bean, PreDestroy.class);
  }

  private static void call(Object bean, Class<? extends Annotation> step) {
    for (Method method : bean.getClass().getDeclaredMethods()) {
      if (method.isAnnotationPresent(step)) {
        ReflectionSupport.invokeMethod(method, bean);
      }
    }
  }
}
