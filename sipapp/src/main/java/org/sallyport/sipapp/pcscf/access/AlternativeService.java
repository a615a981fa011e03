package org.sallyport.sipapp.pcscf.access;

import java.nio.charset.StandardCharsets;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sipapp.chain.ChainResponse;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.CoreTopology;

/** A refusal whose body tells the phone what to do instead (TS 24.229 7.6). */
public enum AlternativeService {
  EMERGENCY("<type>emergency</type><reason>This network does not serve emergency calls</reason>"),
  RESTORATION(
      "<type>restoration</type><reason>The S-CSCF has changed</reason><action>initial-registration</action>");

  private final String elements;

  AlternativeService(String elements) {
    this.elements = elements;
  }

  public Step send(UeRequest request, Refusal why, CoreTopology topology) {
    ChainResponse<?> response = request.createResponse(why.reason().status());
    response.explain(why);
    // TS 24.229 5.1.2A.1.6, 5.1.3.1: the phone believes it only from the P-CSCF of its Path.
    response.setHeader(
        "P-Asserted-Identity", request.channel().owner().coreEntry(topology.pcscf()));
    String body =
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<ims-3gpp version=\"1\"><alternative-service>"
            + elements
            + "</alternative-service></ims-3gpp>\n";
    response.setBody("application/3gpp-ims+xml", body.getBytes(StandardCharsets.UTF_8));
    return response.send();
  }
}
