package org.sallyport.sipapp.lab;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.sallyport.ipsec.Ipsec;

/**
 * The lab's server in one of its two forms: in this JVM, for sipapp's tests, or on WildFly, for
 * those of ear. Each module names its form in META-INF/services.
 */
public interface LabServer {
  static LabServer ofThisModule() {
    List<LabServer> forms =
        ServiceLoader.load(LabServer.class).stream().map(ServiceLoader.Provider::get).toList();
    if (forms.size() != 1) {
      throw new IllegalStateException("The class path must name one form of the lab, not " + forms);
    }
    return forms.get(0);
  }

  boolean isDeployed();

  default void beforeClass(ExtensionContext context) throws Exception {}

  default void afterClass(ExtensionContext context) throws Exception {}

  /** It is stopped when this is called, and need not be ready when this returns. */
  void start(Map<String, String> settings);

  /** It may be stopped already. */
  void stop();

  /** See {@link Lab#change}. */
  void change(String name, String value);

  void undoChanges();

  /** See {@link Lab#skip}. */
  void skip(Duration time);

  ServerApi api();

  /** The IPsec back end that phones need to reach this server. */
  Ipsec openPhonesBackend();
}
