package org.sallyport.state;

import jakarta.annotation.PostConstruct;
import jakarta.ejb.ConcurrencyManagement;
import jakarta.ejb.ConcurrencyManagementType;
import jakarta.ejb.Singleton;
import jakarta.ejb.TransactionAttribute;
import jakarta.ejb.TransactionAttributeType;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.sallyport.core.settings.LiveSettings;
import org.sallyport.core.settings.Setting;
import org.sallyport.core.settings.Settings;
import org.sallyport.subsystem.link.DeploymentLink;

/** The settings in force: the subsystem's, under the system properties. Read them for each use. */
@Singleton
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionAttribute(TransactionAttributeType.SUPPORTS)
public class Configuration {
  private static final Logger LOG = System.getLogger(Configuration.class.getName());

  private LiveSettings live;

  @PostConstruct
  @TransactionAttribute(TransactionAttributeType.NOT_SUPPORTED)
  void read() {
    live = new LiveSettings(Settings.from(DeploymentLink.stored(), System.getProperties()));
  }

  public Settings settings() {
    return live.current();
  }

  /** The same for each message, which cannot afford a call to a bean. */
  public Supplier<Settings> source() {
    return live::current;
  }

  /** The subsystem's attributes have changed. */
  public void follow(Map<String, String> stored) {
    shown(live.follow(Settings.from(stored, System.getProperties())))
        .forEach(
            (name, text) ->
                LOG.log(Level.INFO, () -> "The setting " + name + " is now '" + text + "'."));
  }

  /** The settings whose stored value is not yet in force, each with the one that is. */
  public Map<String, String> awaitingReload() {
    return shown(live.awaitingReload());
  }

  private Map<String, String> shown(List<Setting<?>> settings) {
    Map<String, String> shown = new LinkedHashMap<>();
    settings.forEach(setting -> shown.put(setting.name(), setting.shown(settings().text(setting))));
    return shown;
  }
}
