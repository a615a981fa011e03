package org.sallyport.cli.demo;

import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.sallyport.cli.Failure;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.policy.MediaComponent;
import org.sallyport.phone.Call;
import org.sallyport.phone.OutgoingCall;
import org.sallyport.phone.Phone;
import org.sallyport.phone.Phones;
import org.sallyport.policy.LabPolicy;
import org.sallyport.policy.rx.LabPcrf;

/**
 * IMS AKA with IPsec: registration, a call with its bearers, and a re-authentication in the middle
 * of it.
 */
final class IpsecDemo extends Demo {
  private static final Duration BEARER_PATIENCE = Duration.ofSeconds(8);

  private final LabPolicy policy = new LabPolicy();

  IpsecDemo(DemoNetwork network) {
    super(network);
  }

  @Override
  void startCore() throws IOException {
    policy.attach(DemoNetwork.LEFT, Set.of(MediaComponent.Type.AUDIO));
    policy.attach(DemoNetwork.RIGHT, Set.of(MediaComponent.Type.AUDIO));
    policy.observe(this::showBearer);
    network.keep(new LabPcrf(policy, DemoNetwork.PCRF));
    network.startCore(
        MadeUpSim.file(List.of(alice, bob)), "pcrf=aaa://" + Addresses.hostPort(DemoNetwork.PCRF));
  }

  private void showBearer(String step, LabPolicy.Session session) {
    if (session.has(MediaComponent.Type.AUDIO)) {
      ladder.note(
          session.address(),
          "PCRF: voice bearer "
              + step
              + (step.equals("granted")
                  ? ", " + session.components().get(0).uplink() / 1000 + " kbit/s"
                  : ""));
    }
  }

  /** It lets the call ring only once the PCRF has granted its bearer. */
  private Phone handset(Phones phones, MadeUpSim sim, InetAddress address) {
    return watched(
        phones,
        sim.phone(address, PCSCF)
            .sms()
            .preconditions(() -> hasBearer(policy, address), BEARER_PATIENCE)
            .sessionExpires(Duration.ofMinutes(30)));
  }

  @Override
  void runFlows(Phones phones) throws IOException, InterruptedException {
    ladder.heading("Alice registers with IMS AKA and IPsec, and subscribes to the reg event.");
    Phone caller = handset(phones, alice, DemoNetwork.LEFT);
    caller.register().orThrow();
    requireSuccess(caller.subscribe());
    caller.awaitNotification();
    Phone callee = registerBob(handset(phones, bob, DemoNetwork.RIGHT));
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
    callee.calls().forEach(Call::awaitEnd);

    ladder.heading("The operator runs: sallyport calls records");
    System.out.print(network.sallyport("calls", "records"));
    if (hasBearer(policy, DemoNetwork.LEFT) || hasBearer(policy, DemoNetwork.RIGHT)) {
      throw new Failure("A bearer has outlived its call.");
    }

    ladder.heading("Alice sends Bob an SMS, and asks for a status report.");
    caller.sendSms(bob.msisdn().toString(), "See you at the gate", true);
    ladder.note(DemoNetwork.RIGHT, "SMS: " + callee.awaitSms().text());
    if (caller.awaitSms().status().orElse(-1) != 0) {
      throw new Failure("The SMS was not reported as delivered.");
    }
    ladder.note(DemoNetwork.LEFT, "SMS: delivered");

    ladder.heading("Both de-register.");
    caller.deregister().orThrow();
    callee.deregister().orThrow();
  }

  @Override
  void checkCapture(Path capture) throws IOException, InterruptedException {
    LinkCapture link = LinkCapture.read(capture);
    requireOnlyEsp(link, DemoNetwork.LEFT);
    requireOnlyEsp(link, DemoNetwork.RIGHT);
    System.out.println("Nothing but ESP followed each phone's 401.");
  }
}
