package org.sallyport.container;

import java.io.IOException;
import java.lang.reflect.Field;
import java.util.EventListener;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.locks.Lock;
import java.util.function.Consumer;
import java.util.stream.Stream;
import javax.servlet.ServletContextEvent;
import javax.servlet.ServletException;
import javax.servlet.ServletRequest;
import javax.servlet.ServletResponse;
import javax.servlet.sip.SipFactory;
import javax.servlet.sip.SipServlet;
import javax.servlet.sip.SipServletContextEvent;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.SipSessionsUtil;
import javax.servlet.sip.TimerService;
import org.jspecify.annotations.Nullable;
import org.mobicents.servlet.sip.core.MobicentsSipServlet;

/**
 * Starts and stops an application's servlets and listeners (JSR 289 2, 8.10).
 *
 * @param faults takes what the application throws while it runs
 */
record ApplicationComponents(
    ApplicationDescriptor descriptor,
    ApplicationContext context,
    Instances instances,
    Lock lock,
    Consumer<Throwable> faults) {

  void start() throws ReflectiveOperationException, ServletException {
    Map<Class<?>, Object> made = new HashMap<>();
    for (Map.Entry<String, ApplicationDescriptor.Declared> one : descriptor.servlets.entrySet()) {
      SipServlet servlet = (SipServlet) instances.create(one.getValue().type(), this::inject);
      made.put(one.getValue().type(), servlet);
      context.servlets.put(
          one.getKey(), new Guarded(one.getKey(), servlet, one.getValue().parameters(), this));
    }
    for (Class<?> type : descriptor.listeners) {
      Object listener =
          made.containsKey(type) ? made.get(type) : instances.create(type, this::inject);
      context.addListener((EventListener) listener, this::guarded);
    }
    context
        .getListeners()
        .getServletContextListeners()
        .forEach(
            listener ->
                listener.contextInitialized(new ServletContextEvent(context.getServletContext())));
    for (MobicentsSipServlet one : context.servlets.values()) {
      ServletHolder holder = (ServletHolder) one;
      holder.init(holder);
      context
          .getListeners()
          .getSipServletsListeners()
          .forEach(
              listener ->
                  listener.servletInitialized(
                      new SipServletContextEvent(context.getServletContext(), holder.servlet)));
    }
  }

  void stop() {
    context.servlets.values().forEach(one -> guarded(((ServletHolder) one)::destroy));
    context
        .getListeners()
        .getServletContextListeners()
        .forEach(
            listener ->
                guarded(
                    () ->
                        listener.contextDestroyed(
                            new ServletContextEvent(context.getServletContext()))));
    guarded(instances::dispose);
  }

  private void guarded(Runnable callback) {
    lock.lock();
    try {
      callback.run();
    } catch (RuntimeException | LinkageError e) {
      faults.accept(e);
    } finally {
      lock.unlock();
    }
  }

  /** JSR 289 18.2.6 to 18.2.8. */
  private void inject(Object component) {
    Map<Class<?>, Object> resources =
        Map.of(
            SipFactory.class,
            context.getSipFactoryFacade(),
            SipSessionsUtil.class,
            context.getSipSessionsUtil(),
            TimerService.class,
            context.timers);
    for (Class<?> type = component.getClass(); type != null; type = type.getSuperclass()) {
      for (Field field : type.getDeclaredFields()) {
        if (resources.containsKey(field.getType()) && isResource(field)) {
          field.setAccessible(true);
          try {
            field.set(component, resources.get(field.getType()));
          } catch (IllegalAccessException e) {
            throw new ApplicationFault(field + " cannot be injected.", e);
          }
        }
      }
    }
  }

  private static boolean isResource(Field field) {
    return Stream.of(field.getAnnotations())
        .anyMatch(
            one ->
                one.annotationType().getName().matches("(javax|jakarta)\\.annotation\\.Resource"));
  }

  /** A servlet that throws has failed, and its request gets 500. */
  private static final class Guarded extends ServletHolder {
    private final Consumer<Throwable> faults;

    Guarded(
        String name,
        SipServlet servlet,
        Map<String, String> parameters,
        ApplicationComponents application) {
      super(name, servlet, parameters, application.context.getServletContext());
      faults = application.faults;
    }

    @Override
    public void service(@Nullable ServletRequest request, @Nullable ServletResponse response)
        throws IOException {
      try {
        servlet.service(request, response);
      } catch (ServletException
          | IOException
          | RuntimeException
          | LinkageError
          | StackOverflowError
          | AssertionError e) {
        faults.accept(e);
        if (request instanceof SipServletRequest open
            && !open.isCommitted()
            && !open.getMethod().equals("ACK")) {
          open.createResponse(500).send();
        }
      }
    }
  }
}
