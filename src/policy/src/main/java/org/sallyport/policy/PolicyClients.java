package org.sallyport.policy;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.sallyport.core.history.History;
import org.sallyport.core.policy.PolicyFunction;
import org.sallyport.core.policy.PolicyFunctions;
import org.sallyport.core.policy.PolicyListener;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.core.settings.PolicyKeys;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.time.TimeSource;
import org.sallyport.diameter.DiameterIdentity;
import org.sallyport.policy.n5.N5Client;
import org.sallyport.policy.rx.RxClient;

/** Connects to the PCRF and the PCF that the settings name. */
public record PolicyClients(Settings settings, TimeSource time, Journal journal, History history)
    implements PolicyFunctions {
  @Override
  public List<PolicyFunction> connect(PolicyListener listener) throws IOException {
    List<PolicyFunction> functions = new ArrayList<>();
    // First, since only its start can fail.
    Optional<InetSocketAddress> pcf = settings.get(PolicyKeys.PCF);
    if (pcf.isPresent()) {
      functions.add(
          N5Client.start(pcf.get(), PolicyKeys.callbackOf(settings), listener, time, history));
    }
    settings
        .get(PolicyKeys.PCRF)
        .ifPresent(
            pcrf ->
                functions.add(
                    new RxClient(
                        identity(),
                        pcrf,
                        settings.get(PolicyKeys.PCRF_REALM),
                        listener,
                        time,
                        journal,
                        history)));
    return functions;
  }

  private DiameterIdentity identity() {
    String domain = settings.get(SettingKeys.DOMAIN);
    String usual =
        settings.isClustered()
            ? DiameterIdentity.inPool(NodeRole.PCSCF, settings).host()
            : "pcscf." + domain;
    return new DiameterIdentity(settings.get(PolicyKeys.RX_HOST).orElse(usual), domain);
  }
}
