package org.sallyport.sipapp.flow.access;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Transport;
import org.sallyport.core.secagree.Transform;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.phone.HeldRequest;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.phone.gateway.Bearer;
import org.sallyport.phone.io.Flow;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.phone.transaction.Trace;
import org.sallyport.sigcomp.Arrival;
import org.sallyport.sigcomp.DictionaryFile;
import org.sallyport.sigcomp.Endpoint;
import org.sallyport.sigcomp.udvm.Header;
import org.sallyport.sigcomp.udvm.State;
import org.sallyport.sigcomp.udvm.StateRequest;
import org.sallyport.sipapp.lab.Capture;
import org.sallyport.sipapp.lab.Deployed;
import org.sallyport.sipapp.lab.EarlyIms;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** SigComp between our phone and the P-CSCF (TS 24.229 8; TR 33.978 6.2.3). */
@LabTest(
    "sigcomp-dictionary=${project.root}/"
        + SigcompIT.RFC
        + " mechanisms=ipsec,giba"
        + EarlyIms.SETTINGS)
@EnabledIf(value = "hasDictionary", disabledReason = "skipped: RFC 3485 is not beside the project")
class SigcompIT {
  static final String RFC = "../shared/conformance/rfc3485.txt";

  private static Endpoint endpoint;

  private final Lab lab = Lab.get();

  static boolean hasDictionary() {
    return Files.exists(Lab.ROOT.resolve(RFC));
  }

  @BeforeAll
  static void readDictionary() throws IOException {
    endpoint = new Endpoint(DictionaryFile.read(Lab.ROOT.resolve(RFC)));
  }

  @Deployed
  @Test
  void aRegistrationAndACallTakeHalfTheOctetsAndWiresharkReadsThem() {
    try (Capture capture = lab.capture().openingNullEsp().decompressing()) {
      List<Trace> all = new ArrayList<>();
      for (AccessMechanism mechanism : List.of(AccessMechanism.IPSEC, AccessMechanism.GIBA)) {
        for (Transport transport : List.of(Transport.UDP, Transport.TCP)) {
          User caller =
              compressing(mechanism, transport, config -> config.transforms(Transform.SHA1_NULL));
          User callee =
              compressing(mechanism, transport, config -> config.transforms(Transform.SHA1_NULL));
          caller.register().subscribe();
          callee.register().subscribe();
          int registering = caller.phone().history().size();
          caller.call(callee).callerHangsUp();

          List<Trace> history = caller.phone().history();
          System.out.printf(
              "SigComp, %s on %s: first message %s, registration %s, call %s%n",
              mechanism,
              transport,
              Octets.of(history.subList(0, 1)),
              Octets.of(history.subList(1, registering)),
              Octets.of(history.subList(registering, history.size())));
          assertThat(Octets.of(history.subList(1, history.size())).percent())
              .isLessThanOrEqualTo(50);
          all.addAll(history);
          all.addAll(callee.phone().history());
        }
      }

      String read = letters(String.join("", capture.fields("sigcomp && sip", "sip.msg_hdr")));
      assertThat(all)
          .allSatisfy(
              trace -> {
                assertThat(trace.compressed()).isPresent();
                assertThat(trace.kind()).isNotEqualTo(Trace.Kind.DISCARDED);
                String headers =
                    trace.message().toString().split("\r\n\r\n")[0].split("\r\n", 2)[1];
                assertThat(read.contains(letters(headers))).as("Wireshark read %s", trace).isTrue();
              });
    }
  }

  @Test
  void theCompartmentOutlivesANewSaSetAndOnlyThoseWhoAskGetSigcomp() {
    User user = compressing(AccessMechanism.IPSEC, Transport.UDP, config -> config).register();
    User plain = User.registered();
    user.subscribe();
    User.Conversation call = plain.call(user);

    user.reauthenticate();
    call.calleeHangsUp();
    user.phone().deregister().orThrow();

    assertThat(nacks(user)).isZero();
    assertThat(user.phone().history()).allMatch(trace -> trace.compressed().isPresent());
    SipMessage invite = user.received(message -> message.isRequest("INVITE")).message();
    assertThat(invite.values("Via").get(0)).contains(";comp=sigcomp;sigcomp-id=\"urn:uuid:");
    assertThat(invite.values("Record-Route").get(0))
        .contains(";comp=sigcomp", ";sigcomp-id=urn:uuid:");
    assertThat(plain.received(message -> message.isRequest("BYE")).message().values("Via").get(0))
        .doesNotContain("sigcomp");
  }

  @Test
  void theAnswerToTheLastNotifyCanStillBeRead() {
    User user = compressing(AccessMechanism.IPSEC, Transport.UDP, config -> config).register();
    user.subscribe();
    user.wire().holdBack(request -> request.isRequest("NOTIFY"));
    long lost = lab.refusals("sigcomp-state-lost");

    lab.api().deregister(user.impi());
    HeldRequest last = user.wire().awaitHeld();
    user.awaitSets("retired");
    last.proceed();

    user.awaitSets();
    assertThat(lab.refusals("sigcomp-state-lost")).isEqualTo(lost);
  }

  @Test
  void stateIsKeptOnlyWhileItsSenderIsRegistered() {
    User user = compressing(AccessMechanism.GIBA, Transport.UDP, config -> config);
    Flow flow = user.wire().clear(Transport.UDP);
    byte[] options = user.wire().newRequest("OPTIONS", "tel:+15550000", flow).bytes();
    byte[] saving = endpoint.datagram(options, Optional.of(endpoint.open())).orElseThrow();
    Runnable saveAndUse =
        () -> {
          user.wire().send(saving, flow);
          user.wire().send(namingItsBytecode(saving), flow);
        };

    Refused.silently("sigcomp-state-lost", saveAndUse);

    user.register();
    long lost = lab.refusals("sigcomp-state-lost");
    user.wire().send(saving, flow);
    user.wire().await(message -> message.method().equals("OPTIONS"));
    user.wire().send(namingItsBytecode(saving), flow);
    user.wire().await(message -> message.method().equals("OPTIONS"));
    assertThat(lab.refusals("sigcomp-state-lost")).isEqualTo(lost);

    user.phone().deregister().orThrow();
    Refused.silently("sigcomp-state-lost", () -> user.wire().send(namingItsBytecode(saving), flow));
  }

  @Test
  void aPhoneThatRestartsIsSentNothingThatNeedsItsOldStates() {
    MadeUpSim sim = lab.newSubscriber();
    Bearer bearer = EarlyIms.bearer(sim, lab.newAddress());
    UnaryOperator<PhoneConfig> early =
        config -> config.access(AccessMechanism.GIBA).bearer(bearer).sigcomp(endpoint);
    User before = User.of(sim, bearer.address(), early).register();
    before.subscribe();

    User after = User.of(sim, bearer.address(), early).register();

    assertThat(nacks(after)).isZero();
  }

  @Test
  void endlessBytecodeUsesUpOnlyItsSendersCycles() {
    User looping = User.fresh();
    byte[] loop = Arrays.copyOf(HexFormat.of().parseHex("f83e811600"), 1003);

    Refused.silently(
        "sigcomp-too-costly",
        () ->
            IntStream.range(0, 40)
                .forEach(i -> looping.wire().send(loop, looping.wire().clear(Transport.UDP))));

    assertThat(lab.refusals("sigcomp-failed")).isPositive();
    compressing(AccessMechanism.IPSEC, Transport.UDP, config -> config).register();
  }

  @Deployed
  @Test
  void afterARestartOneNackRenewsEachCompartment() {
    User onUdp = compressing(AccessMechanism.IPSEC, Transport.UDP, config -> config).register();
    User onTcp = compressing(AccessMechanism.GIBA, Transport.TCP, config -> config).register();
    onUdp.reach(onTcp);
    onTcp.reach(onUdp);

    lab.redeploy();
    onUdp.reach(onTcp);
    onTcp.reach(onUdp);
    onUdp.reach(onTcp);

    for (User user : List.of(onUdp, onTcp)) {
      assertThat(nacks(user)).isEqualTo(1);
      Trace latest = user.received(message -> message.method().equals("MESSAGE"));
      assertThat(Octets.of(List.of(latest)).percent()).isLessThan(50);
    }
  }

  @Deployed
  @Test
  void thePhoneCommandCompresses() throws IOException {
    MadeUpSim sim = lab.newSubscriber();
    Path sims = Files.writeString(Lab.newFile(".csv"), MadeUpSim.file(List.of(sim)));

    String ladder =
        lab.sallyport(
                "phone",
                "--pcscf=" + Addresses.text(Lab.SERVER_V4),
                "--local=" + Addresses.text(lab.newAddress()),
                "--imsi=" + sim.imsi().digits(),
                "--subscribers=" + sims,
                "--sigcomp-dictionary=" + Lab.ROOT.resolve(RFC),
                "--once")
            .ok();

    assertThat(ladder)
        .containsPattern("200 OK \\(REGISTER\\).*ESP.*; SigComp, \\d+ of \\d+ octets");
  }

  private User compressing(
      AccessMechanism mechanism, Transport transport, UnaryOperator<PhoneConfig> more) {
    MadeUpSim sim = lab.newSubscriber();
    Bearer bearer = EarlyIms.bearer(sim, lab.newAddress());
    return User.of(
        sim,
        bearer.address(),
        config ->
            more.apply(
                config.access(mechanism).transport(transport).bearer(bearer).sigcomp(endpoint)));
  }

  /** The same message, with the state that its bytecode becomes in place of that bytecode. */
  private static byte[] namingItsBytecode(byte[] uploading) {
    Arrival.Decompressed run =
        (Arrival.Decompressed) endpoint.receive(uploading, false, Optional.empty());
    State bytecode = ((StateRequest.Create) run.result().requests().get(1)).state();
    byte[] header = Header.naming(bytecode, Optional.empty());
    int input = Header.uploading(bytecode, Optional.empty()).length;
    return ByteBuffer.allocate(header.length + uploading.length - input)
        .put(header)
        .put(uploading, input, uploading.length - input)
        .array();
  }

  private static long nacks(User user) {
    return user.phone().history().stream()
        .filter(trace -> trace.note().contains("decompress"))
        .count();
  }

  /** Without what tshark escapes. */
  private static String letters(String text) {
    return text.replaceAll("\\\\[rn]|[^0-9A-Za-z]", "");
  }

  private record Octets(int compressed, int plain) {
    static Octets of(List<Trace> traces) {
      return new Octets(
          traces.stream().mapToInt(trace -> trace.compressed().orElseThrow()).sum(),
          traces.stream().mapToInt(trace -> trace.message().bytes().length).sum());
    }

    int percent() {
      return Math.round(100f * compressed / plain);
    }

    @Override
    public String toString() {
      return "%d of %d (%d%%)".formatted(compressed, plain, percent());
    }
  }
}
