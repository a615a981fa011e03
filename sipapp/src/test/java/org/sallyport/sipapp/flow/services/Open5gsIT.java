package org.sallyport.sipapp.flow.services;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import org.sallyport.sipapp.lab.Deployed;

/** Against Open5GS itself, where it is installed. */
@Deployed
class Open5gsIT extends Open5gsFlows {
  @Override
  Open5gs start() throws IOException {
    assumeTrue(
        InstalledOpen5gs.isInstalled(),
        "skipped: it needs open5gs-hssd, mongod and Debian's python3-pymongo");
    return new InstalledOpen5gs();
  }
}
