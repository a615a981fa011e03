package org.sallyport.container;

import java.lang.reflect.Method;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import javax.servlet.sip.annotation.SipApplication;
import javax.servlet.sip.annotation.SipApplicationKey;
import javax.servlet.sip.annotation.SipListener;
import javax.servlet.sip.annotation.SipServlet;
import org.jspecify.annotations.Nullable;

/** What an application's annotations and its sip.xml declare (JSR 289 18, 19). The file wins. */
public final class ApplicationDescriptor {
  final ClassLoader loader;
  final Map<String, Declared> servlets = new LinkedHashMap<>();
  final Set<Class<?>> listeners = new LinkedHashSet<>();
  final Map<String, String> parameters = new HashMap<>();
  String name = "";
  String mainServlet = "";
  int proxyTimeoutSeconds = 180;
  int sessionTimeoutMinutes = 3;
  @Nullable Method keyMethod;

  record Declared(Class<?> type, Map<String, String> parameters) {}

  private ApplicationDescriptor(ClassLoader loader) {
    this.loader = loader;
  }

  /**
   * @param annotated the names of the classes, package-info too, that have an annotation of JSR 289
   * @throws ApplicationFault if it is no application that can run here
   */
  public static ApplicationDescriptor of(
      ClassLoader loader, List<String> annotated, Optional<byte[]> sipXml) {
    ApplicationDescriptor read = new ApplicationDescriptor(loader);
    annotated.stream().sorted().map(read::load).forEach(read::readAnnotations);
    sipXml.ifPresent(file -> new SipXml(read).read(file));
    read.check();
    return read;
  }

  public String name() {
    return name;
  }

  Class<?> load(String className) {
    try {
      return Class.forName(className, false, loader);
    } catch (ClassNotFoundException | LinkageError e) {
      throw new ApplicationFault("The class " + className + " cannot be loaded.", e);
    }
  }

  private void readAnnotations(Class<?> type) {
    SipApplication application = type.getAnnotation(SipApplication.class);
    if (application != null) {
      if (!name.isEmpty()) {
        throw new ApplicationFault("An archive may have only one @SipApplication.");
      }
      name = application.name();
      mainServlet = application.mainServlet();
      proxyTimeoutSeconds = application.proxyTimeout();
      sessionTimeoutMinutes = application.sessionTimeout();
    }
    SipServlet servlet = type.getAnnotation(SipServlet.class);
    if (servlet != null) {
      servlets.put(
          servlet.name().isEmpty() ? type.getSimpleName() : servlet.name(),
          new Declared(type, Map.of()));
    }
    if (type.isAnnotationPresent(SipListener.class)) {
      listeners.add(type);
    }
    Stream.of(type.getMethods())
        .filter(method -> method.isAnnotationPresent(SipApplicationKey.class))
        .forEach(method -> keyMethod = method);
  }

  private void check() {
    if (!name.matches("[A-Za-z0-9][A-Za-z0-9._-]{0,99}")) {
      throw new ApplicationFault(
          "Give the application a name of up to 100 letters, digits, dots and hyphens, in @SipApplication or in app-name.");
    }
    if (mainServlet.isEmpty() && servlets.size() == 1) {
      mainServlet = servlets.keySet().iterator().next();
    }
    if (!servlets.containsKey(mainServlet)) {
      throw new ApplicationFault(
          "The main servlet of "
              + name
              + " must be one of its servlets, which are "
              + servlets.keySet()
              + ". Name it in mainServlet or in main-servlet.");
    }
    for (Declared servlet : servlets.values()) {
      if (!javax.servlet.sip.SipServlet.class.isAssignableFrom(servlet.type)) {
        throw new ApplicationFault(
            servlet.type.getName() + " does not extend javax.servlet.sip.SipServlet.");
      }
    }
  }
}
