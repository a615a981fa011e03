package org.sallyport.cli.demo;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.sallyport.cli.Failure;
import org.sallyport.core.esp.Side;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.policy.MediaComponent;
import org.sallyport.core.settings.BackendChoice;
import org.sallyport.ipsec.Ipsec;
import org.sallyport.ipsec.IpsecBackends;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.ipsec.IpsecOptions;
import org.sallyport.phone.IncomingCall;
import org.sallyport.phone.Outcome;
import org.sallyport.phone.OutgoingCall;
import org.sallyport.phone.Phone;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.phone.Phones;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.policy.LabPolicy;

/** One demo. A subclass starts the core, and then runs its call flows under a capture. */
abstract class Demo {
  /** RFC 3261 17.1.1.1 allows more on slow paths, and a core that has just started is one. */
  static final Duration T1 = Duration.ofSeconds(5);

  static final InetSocketAddress PCSCF = new InetSocketAddress(DemoNetwork.CORE, 5060);
  private static final Duration CAPTURE_LAG = Duration.ofSeconds(1);

  final DemoNetwork network;
  final MadeUpSim alice = MadeUpSim.numbered(1);
  final MadeUpSim bob = MadeUpSim.numbered(2);
  final Ladder ladder = new Ladder();

  Demo(DemoNetwork network) {
    this.network = network;
  }

  abstract void startCore() throws IOException, InterruptedException;

  abstract void runFlows(Phones phones) throws IOException, InterruptedException;

  /** Says what the capture shows, and fails if that is not what it should. */
  abstract void checkCapture(Path capture) throws IOException, InterruptedException;

  final void show(Path capture) throws IOException, InterruptedException, IpsecException {
    System.out.println("Starting the core in a private network, with made-up subscribers.");
    startCore();
    Process dumpcap = network.startCapture(capture);
    ladder.begin(
        "Alice " + Addresses.text(DemoNetwork.LEFT), "Bob " + Addresses.text(DemoNetwork.RIGHT));
    try (Ipsec ipsec = IpsecBackends.open(new IpsecOptions(BackendChoice.AUTO, Side.UE, null));
        Phones phones = new Phones(ipsec)) {
      runFlows(phones);
      // dumpcap takes packets from the kernel four times a second, and drops the rest on a signal.
      dumpcap.waitFor(CAPTURE_LAG.toMillis(), TimeUnit.MILLISECONDS);
    }
    dumpcap.toHandle().destroy();
    dumpcap.waitFor();
    System.out.println("\nThe link was captured in " + capture + ". Wireshark finds in it:");
    checkCapture(capture);
  }

  final Phone watched(Phones phones, PhoneConfig config) {
    Phone phone = phones.create(config.t1(T1));
    phone.observe(ladder::add);
    return phone;
  }

  final Phone registerBob(Phones phones) {
    return registerBob(watched(phones, bob.phone(DemoNetwork.RIGHT, PCSCF)));
  }

  final Phone registerBob(Phone phone) {
    ladder.heading("Bob registers with IMS AKA and IPsec.");
    phone.register().orThrow();
    return phone;
  }

  /** Returns Alice's end of the call, once Bob has answered. */
  final OutgoingCall callBob(Phone caller, Phone callee) {
    ladder.heading("Alice calls Bob, at " + bob.msisdn().telImpu() + ".");
    OutgoingCall outgoing = caller.call(bob.msisdn().telImpu().toString());
    IncomingCall incoming = callee.awaitCall();
    incoming.ring();
    outgoing.awaitRinging();
    incoming.answer();
    outgoing.awaitAnswer();
    return outgoing;
  }

  final void requireOnlyEsp(LinkCapture link, InetAddress phone) {
    System.out.println(
        "  "
            + link.requireOnlyEspAfterChallenge(
                Addresses.text(phone), ladder.protectedMessages(phone)));
  }

  static boolean hasBearer(LabPolicy policy, InetAddress address) {
    return policy.sessionsAt(address).stream()
        .anyMatch(session -> session.has(MediaComponent.Type.AUDIO));
  }

  static void requireSuccess(SipMessage response) {
    if (!response.isSuccess()) {
      throw new Failure(response.method() + " was refused: " + Outcome.describe(response));
    }
  }
}
