package org.sallyport.cli.demo;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import org.sallyport.cli.Failure;
import org.sallyport.core.net.Addresses;
import org.sallyport.phone.Outcome;
import org.sallyport.phone.Phone;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.phone.Phones;
import org.sallyport.phone.gateway.Bearer;
import org.sallyport.phone.gateway.Gateway;
import org.sallyport.phone.sip.SipMessage;

/** Early IMS beside IPsec: a registration, an impersonation, and the loss of the bearer. */
final class EarlyImsDemo extends Demo {
  private static final int MAX_LOOKS = 20;

  private final MadeUpSim impostor = MadeUpSim.numbered(3);
  private final String secret = UUID.randomUUID().toString();

  EarlyImsDemo(DemoNetwork network) {
    super(network);
  }

  @Override
  void startCore() throws IOException {
    network.startCore(
        MadeUpSim.file(List.of(alice, bob, impostor)),
        "mechanisms=ipsec,giba",
        "giba-networks=192.0.2.0/24",
        "radius-clients=" + Addresses.text(DemoNetwork.GATEWAY),
        "radius-secret=@" + network.write("secret", secret));
  }

  @Override
  void runFlows(Phones phones) throws IOException, InterruptedException {
    Gateway gateway =
        new Gateway(DemoNetwork.GATEWAY, new InetSocketAddress(DemoNetwork.CORE, 1813), secret);
    Bearer bearer = gateway.activate(alice.imsi(), alice.msisdn(), DemoNetwork.LEFT);
    ladder.heading(
        "The gateway has told the HSS of Alice's address, by RADIUS. She registers by Early IMS.");
    Phone caller = watched(phones, asAlice(bearer));
    caller.register().orThrow();
    Phone callee = registerBob(phones);
    requireSuccess(callBob(caller, callee).hangUp());

    ladder.heading(
        "An impostor registers as Alice, from its own bearer at "
            + Addresses.text(DemoNetwork.THIRD)
            + ".");
    Outcome attempt =
        watched(
                phones,
                asAlice(gateway.activate(impostor.imsi(), impostor.msisdn(), DemoNetwork.THIRD)))
            .register();
    requireRefusal(attempt.response().orElseThrow(() -> new Failure(attempt.explanation())), 403);

    ladder.heading(
        "Alice loses her bearer. The gateway sends STOP, and the HSS de-registers her. Bob tries her.");
    bearer.deactivate();
    awaitDeregistration();
    requireRefusal(callee.message(alice.msisdn().telImpu().toString(), "Are you there?"), 480);
  }

  @Override
  void checkCapture(Path capture) throws IOException, InterruptedException {
    LinkCapture link = LinkCapture.read(capture);
    requireOnlyEsp(link, DemoNetwork.RIGHT);
    System.out.println(
        "Alice's SIP went in clear: Early IMS relies on the bearer for its security.");
  }

  /** The HSS confirms a STOP first, and then tells the S-CSCF. */
  private void awaitDeregistration() throws IOException, InterruptedException {
    for (int look = 0; network.sallyport("sas", alice.imsi().digits()).contains("giba"); look++) {
      if (look == MAX_LOOKS) {
        throw new Failure("Alice is still registered.");
      }
    }
  }

  private PhoneConfig asAlice(Bearer bearer) {
    return PhoneConfig.withoutAka(alice.imsi(), bearer.address(), PCSCF).bearer(bearer);
  }

  private static void requireRefusal(SipMessage response, int status) {
    if (response.status() != status) {
      throw new Failure(
          "The core should have sent " + status + ", and sent " + Outcome.describe(response));
    }
    System.out.println(Outcome.describe(response));
  }
}
