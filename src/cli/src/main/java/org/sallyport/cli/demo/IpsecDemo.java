package org.sallyport.cli.demo;

import java.io.IOException;
import java.util.List;
import org.sallyport.cli.Failure;
import org.sallyport.phone.OutgoingCall;
import org.sallyport.phone.Phone;
import org.sallyport.phone.Phones;

/** IMS AKA with IPsec: registration, a call, and a re-authentication in the middle of it. */
final class IpsecDemo extends Demo {
  IpsecDemo(DemoNetwork network) {
    super(network);
  }

  @Override
  void startCore() throws IOException {
    network.startCore(MadeUpSim.file(List.of(alice, bob)));
  }

  @Override
  void runFlows(Phones phones) throws IOException, InterruptedException {
    ladder.heading("Alice registers with IMS AKA and IPsec, and subscribes to the reg event.");
    Phone caller = watched(phones, alice.phone(DemoNetwork.LEFT, PCSCF));
    caller.register().orThrow();
    requireSuccess(caller.subscribe());
    caller.awaitNotification();
    Phone callee = registerBob(phones);
    OutgoingCall call = callBob(caller, callee);

    ladder.heading("In mid-call, the operator runs: sallyport reauthenticate " + alice.msisdn());
    int before = caller.sas().get(0).number();
    network.sallyport("reauthenticate", alice.msisdn().toString());
    caller.awaitAutomaticRegistration().orThrow();
    if (caller.sas().stream().noneMatch(set -> set.number() > before)) {
      throw new Failure("Alice registered again without new SAs.");
    }

    ladder.heading("The call has survived. Alice hangs up, under her new SAs.");
    requireSuccess(call.hangUp());
    ladder.heading("Both de-register.");
    caller.deregister().orThrow();
    callee.deregister().orThrow();
  }

  @Override
  void checkCapture(LinkCapture link) {
    requireOnlyEsp(link, DemoNetwork.LEFT);
    requireOnlyEsp(link, DemoNetwork.RIGHT);
    System.out.println("Nothing but ESP followed each phone's 401.");
  }
}
