package org.sallyport.diameter;

import java.util.List;
import java.util.Set;
import org.jdiameter.client.api.IMessage;

/**
 * Which requests are for this node (RFC 6733 6.1.4). jDiameter takes only those that spell both our
 * host and our realm as we do, so the others that are ours are respelled for it.
 *
 * @param aliases further names by which peers know this host
 */
record LocalDestination(DiameterIdentity identity, Set<String> aliases) {

  void normalise(IMessage request) {
    Avps avps = new Avps(request.getAvps());
    if (avps.all(BaseAvp.DESTINATION_HOST, Avps::text).isEmpty()
        && avps.all(BaseAvp.DESTINATION_REALM, Avps::text).equals(List.of(identity.realm()))) {
      return;
    }
    boolean isOurHost =
        avps.find(BaseAvp.DESTINATION_HOST, Avps::text).filter(this::isOurs).isPresent();
    if (isOurHost) {
      avps.replace(BaseAvp.DESTINATION_HOST, identity.host());
    }
    if (isOurHost
        || avps.all(BaseAvp.DESTINATION_REALM, Avps::text).stream()
            .allMatch(identity.realm()::equalsIgnoreCase)) {
      avps.replace(BaseAvp.DESTINATION_REALM, identity.realm());
    }
  }

  private boolean isOurs(String host) {
    return identity.host().equalsIgnoreCase(host)
        || aliases.stream().anyMatch(host::equalsIgnoreCase);
  }
}
