package org.sallyport.ear.restart;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.ear.lab.Machine;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.phone.Phones;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.User;

/** Phones that have subscribed to the reg event, and do nothing when they are told. */
final class SubscribedCrowd {
  private final Set<String> untold = ConcurrentHashMap.newKeySet();

  SubscribedCrowd(List<MadeUpSim> sims, Phones phones, Machine machine) {
    List<User> crowd = new ArrayList<>();
    for (MadeUpSim sim : sims) {
      PhoneConfig config = sim.phone(Lab.get().newAddress(), machine.pcscf());
      User user = new User(sim, phones.create(config.automatic(false).history(4)));
      untold.add(user.impi());
      user.phone()
          .observe(
              trace -> {
                if (trace.message().body().contains("event=\"deactivated\"")) {
                  untold.remove(user.impi());
                }
              });
      crowd.add(user);
    }
    crowd.parallelStream().forEach(user -> user.register().subscribe());
  }

  boolean areAllDeactivated() {
    return untold.isEmpty();
  }
}
