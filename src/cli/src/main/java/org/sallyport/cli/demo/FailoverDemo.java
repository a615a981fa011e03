package org.sallyport.cli.demo;

import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sallyport.cli.Failure;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.policy.MediaComponent;
import org.sallyport.phone.Call;
import org.sallyport.phone.OutgoingCall;
import org.sallyport.phone.Phone;
import org.sallyport.phone.Phones;
import org.sallyport.policy.LabPolicy;
import org.sallyport.policy.rx.LabPcrf;

/** The serving node of a pair is killed in mid-call, and the phones never notice. */
final class FailoverDemo extends Demo {
  private static final Duration PATIENCE = Duration.ofSeconds(40);

  private final LabPolicy policy = new LabPolicy();
  private final AtomicInteger registers = new AtomicInteger();
  private @Nullable PairNetwork pair;

  FailoverDemo(DemoNetwork network) {
    super(network);
  }

  @Override
  void startCore() throws IOException, InterruptedException {
    policy.attach(DemoNetwork.LEFT, Set.of(MediaComponent.Type.AUDIO));
    policy.attach(DemoNetwork.RIGHT, Set.of(MediaComponent.Type.AUDIO));
    network.keep(new LabPcrf(policy, DemoNetwork.PCRF));
    System.out.println("It has two nodes and PostgreSQL, which take a minute to start.");
    pair =
        new PairNetwork(
            network,
            network.file("pair"),
            network.write("subscribers.csv", MadeUpSim.file(List.of(alice, bob))),
            List.of(
                "pcrf=aaa://"
                    + Addresses.hostPort(
                        DemoNetwork.PCRF), // Both nodes share one machine, which may be busy.
                "pair-timeout=4"),
            DemoNetwork.JAVA_OPTIONS);
  }

  @Override
  void runFlows(Phones phones) throws IOException, InterruptedException {
    try (PairNetwork nodes = Objects.requireNonNull(pair)) {
      ladder.heading("Alice registers with IMS AKA and IPsec.");
      Phone caller = handset(phones, alice, DemoNetwork.LEFT);
      caller.register().orThrow();
      Phone callee = registerBob(handset(phones, bob, DemoNetwork.RIGHT));
      OutgoingCall first = callBob(caller, callee);
      requireBearers(true);
      int registersBefore = registers.get();

      PairNode serving = nodes.awaitStandby();
      ladder.heading(
          "In mid-call, the serving node " + serving.name() + " is killed with SIGKILL.");
      serving.kill();
      ladder.heading(
          "Alice hangs up at once. Her BYE is repeated until the standby has taken over.");
      requireSuccess(first.hangUp());
      callee.calls().forEach(Call::awaitEnd);
      requireBearers(false);
      ladder.note(DemoNetwork.LEFT, "PCRF: voice bearers closed");

      OutgoingCall second = callBob(caller, callee);
      if (registers.get() != registersBefore) {
        throw new Failure("A phone registered anew before the new call.");
      }
      requireSuccess(second.hangUp());
      ladder.heading("Neither phone has registered again. The operator runs: sallyport status");
      System.out.print(nodes.partnerOf(serving).run("status"));
    }
  }

  private Phone handset(Phones phones, MadeUpSim sim, InetAddress address) {
    Phone phone = watched(phones, sim.phone(address, PCSCF).patience(PATIENCE));
    phone.observe(
        trace -> {
          if (trace.message().isRequest("REGISTER")) {
            registers.incrementAndGet();
          }
        });
    return phone;
  }

  private void requireBearers(boolean wanted) throws InterruptedException {
    Instant limit = Instant.now().plus(PATIENCE);
    while (!Stream.of(DemoNetwork.LEFT, DemoNetwork.RIGHT)
        .allMatch(phone -> hasBearer(policy, phone) == wanted)) {
      if (Instant.now().isAfter(limit)) {
        throw new Failure(wanted ? "The call has no bearers." : "A bearer has outlived its call.");
      }
      TimeUnit.MILLISECONDS.sleep(50);
    }
  }

  @Override
  void checkCapture(Path capture) throws IOException, InterruptedException {
    // Until its address expires, a killed node's kernel may answer ESP with "protocol unreachable".
    LinkCapture link = LinkCapture.read(capture, "ip && !(icmp.type == 3 && icmp.code == 2)");
    requireOnlyEsp(link, DemoNetwork.LEFT);
    requireOnlyEsp(link, DemoNetwork.RIGHT);
    EspNumbers numbers = EspNumbers.read(capture);
    if (numbers.packets() == 0
        || numbers.repeatedSequenceNumbers() + numbers.repeatedNonces() > 0) {
      throw new Failure(
          "The capture shows a repeated sequence number or IV, or no ESP: " + numbers);
    }
    System.out.println(
        "No sequence number and no IV came twice in the "
            + numbers.packets()
            + " packets of the two nodes.");
  }
}
