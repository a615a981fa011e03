package org.sallyport.sipapp.flow.calls;

import java.util.Collection;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sallyport.core.policy.MediaComponent;
import org.sallyport.sipapp.lab.Open5gsDaemons;
import org.sallyport.sipapp.lab.User;

/** Gives a subscriber of an installed Open5GS its ims session. */
final class Open5gsSubscribers {
  private static final String ARP =
      "'arp': {'priority_level': %d, 'pre_emption_capability': 1, 'pre_emption_vulnerability': 1}";
  private static final String RATE =
      "{'downlink': {'value': 1, 'unit': 2}, 'uplink': {'value': 1, 'unit': 2}}";

  private Open5gsSubscribers() {}

  static void add(User user, Set<MediaComponent.Type> rules) {
    String pccRules =
        rules.stream()
            .map(
                type ->
                    "{'qos': {'index': %d, %s, 'mbr': %3$s, 'gbr': %3$s}, 'flow': []}"
                        .formatted(qciOf(type), ARP.formatted(2), RATE))
            .collect(Collectors.joining(", "));
    Open5gsDaemons.subscribers(
        """
        insert_one({'imsi': '%s', 'ambr': %s, 'slice': [{'sst': 1, 'default_indicator': True, 'session': [
          {'name': 'ims', 'type': 3, 'qos': {'index': 5, %s}, 'ambr': %2$s, 'pcc_rule': [%s]}]}]})"""
            .formatted(user.sim().imsi().digits(), RATE, ARP.formatted(1), pccRules));
  }

  static Set<MediaComponent.Type> mediaOf(Collection<Integer> qcis) {
    return Stream.of(MediaComponent.Type.values())
        .filter(type -> qcis.contains(qciOf(type)))
        .collect(Collectors.toSet());
  }

  /** TS 23.203 6.1.7.2. */
  private static int qciOf(MediaComponent.Type type) {
    return switch (type) {
      case AUDIO -> 1;
      case VIDEO -> 2;
      case CONTROL -> 5;
    };
  }
}
