package org.sallyport.sipapp.flow.services;

import java.io.IOException;

/** Against the imitation, which needs nothing installed. */
class Open5gsLikeIT extends Open5gsFlows {
  @Override
  Open5gs start() throws IOException {
    return Open5gs.imitation();
  }
}
