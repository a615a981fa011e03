package org.sallyport.cli.demo;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.phone.OutgoingCall;
import org.sallyport.phone.Phone;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.phone.Phones;
import org.sallyport.phone.tls.TlsOptions;
import org.sallyport.phone.tls.TlsState;
import org.sallyport.phone.tls.TlsVersion;

/** SIP Digest over TLS beside IPsec, with a renegotiation in mid-call. */
final class TlsDemo extends Demo {
  private final String password = UUID.randomUUID().toString();

  TlsDemo(DemoNetwork network) {
    super(network);
  }

  @Override
  void startCore() throws IOException {
    List<String> rows = MadeUpSim.file(List.of(alice, bob)).lines().toList();
    network.startCore(
        String.join(
            "\n", rows.get(0) + ",password", rows.get(1) + "," + password, rows.get(2) + ","),
        "mechanisms=ipsec,tls",
        "tls-session-lifetime=5");
  }

  @Override
  void runFlows(Phones phones) throws IOException {
    TlsOptions options =
        TlsOptions.trusting(
                network.data().resolve("tls/ca.pem"), "pcscf." + alice.imsi().homeDomain(2))
            .only(TlsVersion.TLS_1_2);
    Phone callee = registerBob(phones);
    ladder.heading(
        "Alice offers TLS by sec-agree, checks the lab certificate, and answers with SIP Digest.");
    Phone caller =
        watched(
            phones,
            PhoneConfig.withoutAka(alice.imsi(), DemoNetwork.LEFT, PCSCF)
                .access(AccessMechanism.TLS)
                .tls(options, password));
    caller.register().orThrow();
    OutgoingCall call = callBob(caller, callee);

    TlsState before = caller.tls().state();
    ladder.heading(
        "The session's lifetime ends. The P-CSCF sends HelloRequest inside the connection.");
    TlsState after = caller.tls().await(now -> now.handshakes() > before.handshakes());
    System.out.println(
        "Session "
            + before.sessionId().substring(0, 8)
            + " became "
            + after.sessionId().substring(0, 8)
            + ", under "
            + after.cipherSuite()
            + ".");

    ladder.heading("The call has survived. Alice hangs up, and both de-register.");
    requireSuccess(call.hangUp());
    caller.deregister().orThrow();
    callee.deregister().orThrow();
  }

  @Override
  void checkCapture(Path capture) throws IOException, InterruptedException {
    LinkCapture link = LinkCapture.read(capture);
    System.out.println("  " + link.requireOnlyTlsAfterChallenge(Addresses.text(DemoNetwork.LEFT)));
    requireOnlyEsp(link, DemoNetwork.RIGHT);
    System.out.println("Nothing but TLS and ESP followed the 401s.");
  }
}
