package org.sallyport.sipapp.flow.calls;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.policy.MediaComponent;
import org.sallyport.core.policy.PolicyInterface;
import org.sallyport.sipapp.lab.Child;
import org.sallyport.sipapp.lab.Deployed;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.Open5gsDaemons;
import org.sallyport.sipapp.lab.User;

/** Against Open5GS's PCRF, SMF and UPF, where they are installed. The test is their SGW. */
@Deployed
class Open5gsEpcIT extends BearerFlows {
  @Override
  PacketCore start() throws IOException {
    Open5gsDaemons.assumeInstalled("pcrf", "smf", "upf");
    return new Epc();
  }

  private static final class Epc implements PacketCore {
    private static final String POOLS =
        "session: [{subnet: 10.46.0.0/16}, {subnet: \"2001:db8:46::/48\"}]";
    private static final String UPF =
        "{pfcp: {server: [{address: 127.0.0.7}]}, gtpu: {server: [{address: 127.0.0.7}]}, %s}";
    private static final String SMF =
        """
        {pfcp: {server: [{address: 127.0.0.4}], client: {upf: [{address: 127.0.0.7}]}},
          gtpc: {server: [{address: 127.0.0.4}]}, gtpu: {server: [{address: 127.0.0.4}]},
          dns: [192.0.2.53], freeDiameter: "%s", %s}""";

    private final Open5gsDaemons daemons = new Open5gsDaemons();
    private final Map<User, Sgw.Connection> connections = new ConcurrentHashMap<>();
    private final Sgw sgw;

    Epc() throws IOException {
      InetSocketAddress smfAt = new InetSocketAddress(Addresses.parse("127.0.0.4"), 3868);
      InetSocketAddress nowhere = new InetSocketAddress(Addresses.parse("127.0.0.1"), 3868);
      Path rx =
          Open5gsDaemons.diameter(
              "pcrf", PCRF, Map.of("smf.localdomain", nowhere, "pcscf." + Lab.DOMAIN, nowhere));
      Path gx = Open5gsDaemons.diameter("smf", smfAt, Map.of("pcrf.localdomain", PCRF));
      daemons.start("pcrf", "{freeDiameter: \"" + rx + "\"}");
      daemons.start("upf", UPF.formatted(POOLS));
      Child smf = daemons.start("smf", SMF.formatted(gx, POOLS));
      smf.awaitOutput("PFCP associated");
      smf.awaitOutput("CONNECTED TO 'pcrf.localdomain'");
      sgw = new Sgw();
    }

    @Override
    public PolicyInterface via() {
      return PolicyInterface.RX;
    }

    @Override
    public void attach(User user, Set<MediaComponent.Type> rules) {
      Open5gsSubscribers.add(user, rules);
      connections.put(user, sgw.connect(user.sim().imsi(), user.phone().address()));
    }

    @Override
    public void detach(User user) {
      sgw.disconnect(connections.get(user));
    }

    @Override
    public Set<MediaComponent.Type> bearers(User user) {
      return Open5gsSubscribers.mediaOf(connections.get(user).bearers.values());
    }

    @Override
    public void close() {
      sgw.close();
      daemons.close();
    }
  }
}
