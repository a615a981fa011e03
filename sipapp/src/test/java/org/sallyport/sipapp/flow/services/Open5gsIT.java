package org.sallyport.sipapp.flow.services;

import java.io.IOException;
import org.sallyport.sipapp.lab.Deployed;
import org.sallyport.sipapp.lab.Open5gsDaemons;

/** Against Open5GS itself, where it is installed. */
@Deployed
class Open5gsIT extends Open5gsFlows {
  @Override
  Open5gs start() throws IOException {
    Open5gsDaemons.assumeInstalled("hss");
    return new InstalledOpen5gs();
  }
}
