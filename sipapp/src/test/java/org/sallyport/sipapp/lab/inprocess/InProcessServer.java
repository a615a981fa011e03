package org.sallyport.sipapp.lab.inprocess;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.NetworkInterface;
import java.nio.file.Files;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.ipsec.Ipsec;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabServer;
import org.sallyport.sipapp.lab.ServerApi;

/** The lab's server in the test's own JVM, with a fake IPsec back end and a fake clock. */
public final class InProcessServer implements LabServer {
  private final Map<String, String> changes = new HashMap<>();
  private Map<String, String> settings = Map.of();
  private MemoryDatabase database;
  private InProcessNode node;

  @Override
  public boolean isDeployed() {
    return false;
  }

  @Override
  public void beforeClass(ExtensionContext context) throws IOException {
    if (NetworkInterface.getByInetAddress(Lab.SERVER_V4) == null) {
      throw new IllegalStateException(
          "This JVM is not in the lab's network. Start it with sipapp/src/test/lab/bin/java, as ./sallyport test --quick and Maven do.");
    }
    if (database == null) {
      Files.createDirectories(Lab.DATA);
      LogFiles.open();
      database = new MemoryDatabase();
    }
  }

  @Override
  public void start(Map<String, String> wanted) {
    settings = wanted;
    try {
      node = new InProcessNode(inForce(), database);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void stop() {
    if (node != null) {
      node.close();
      node = null;
    }
  }

  @Override
  public void change(String name, String value) {
    changes.put(name, value);
    node.settings.follow(inForce());
  }

  @Override
  public void undoChanges() {
    changes.clear();
    node.settings.follow(inForce());
  }

  @Override
  public void skip(Duration time) {
    node.clock.advance(time);
  }

  @Override
  public ServerApi api() {
    return node.api;
  }

  @Override
  public Ipsec openPhonesBackend() {
    return new FakeIpsec();
  }

  FakeIpsec ipsec() {
    return node.ipsec;
  }

  /** As on WildFly, the settings of the start override those that were changed. */
  private Settings inForce() {
    Map<String, String> all = new HashMap<>(changes);
    all.putAll(settings);
    all.put(SettingKeys.DATA.name(), Lab.DATA.toString());
    return Settings.of(all);
  }
}
