package org.sallyport.sipapp.flow.limits;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.aka.Milenage;
import org.sallyport.core.identity.Impi;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.testing.Imitation;
import org.sallyport.cx.testing.Open5gsLike;
import org.sallyport.cx.testing.RawAvp;
import org.sallyport.cx.testing.ScriptedHss;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.OpenCore;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** What an outside HSS may send to the CSCFs: the size of a message, and user profiles. */
@LabTest(OpenCore.EXTERNAL_HSS)
class OutsideHssLimitsIT {
  private static final int USER_DATA = 606;
  private static final int MAX_PROFILE = 128 * 1024;

  private final Lab lab = Lab.get();
  private final Imitation imitation = new Open5gsLike();
  private ScriptedHss hss;

  @BeforeEach
  void start() throws IOException {
    hss = new ScriptedHss(new InetSocketAddress(OpenCore.PEER, 3868), imitation);
    awaitReady(true);
  }

  @AfterEach
  void stop() {
    hss.close();
    awaitReady(false);
  }

  @Test
  void aProfileAtItsLimitsIsTakenAndOnePastThemIsRefusedAndCounted() {
    User user = user().register();
    Impi impi = new Impi(user.impi());
    long before = lab.refusals("cx-malformed");
    String padding = " ".repeat(MAX_PROFILE - profile(user, "", nested(31)).length);
    assertThat(hss.sendPpr(impi, profile(user, "", nested(31) + padding)).join())
        .isEqualTo(CxResult.SUCCESS);

    List<byte[]> refused =
        List.of(
            profile(user, "", nested(31) + padding + " "),
            profile(user, "", nested(32)),
            profile(
                user,
                "<!DOCTYPE IMSSubscription [<!ENTITY e 'x'>]>",
                "<Extension>&e;</Extension>"));
    for (byte[] xml : refused) {
      assertThat(hss.sendPpr(impi, xml).join()).isEqualTo(CxResult.INVALID_AVP_VALUE);
    }
    hss.script(
        ScriptedHss.SAR,
        sar -> Optional.of(sar.answer(CxResult.SUCCESS, new RawAvp(USER_DATA, refused.get(2)))));
    Refused.with(user().phone().register(), 503, "hss-unreachable");
    assertThat(lab.refusals("cx-malformed") - before).isGreaterThanOrEqualTo(4);
  }

  @Test
  void anAnswerThatIsTooLargeEndsTheConnectionAndTheNextOneServes() {
    long before = lab.refusals("cx-too-large");
    hss.script(
        ScriptedHss.UAR,
        uar ->
            Optional.of(uar.answer(CxResult.SUCCESS, new RawAvp(USER_DATA, new byte[256 * 1024]))));
    Refused.with(user().phone().register(), 503, "hss-unreachable");
    assertThat(lab.refusals("cx-too-large") - before).isOne();

    hss.clearScripts();
    awaitReady(true);
    user().register();
  }

  private static String nested(int depth) {
    return "<Extension>".repeat(depth) + "</Extension>".repeat(depth);
  }

  private static byte[] profile(User user, String prolog, String more) {
    return "%s<IMSSubscription><PrivateID>%s</PrivateID><ServiceProfile><PublicIdentity><Identity>%s</Identity></PublicIdentity></ServiceProfile>%s</IMSSubscription>"
        .formatted(prolog, user.impi(), user.sip(), more)
        .getBytes(StandardCharsets.UTF_8);
  }

  private User user() {
    MadeUpSim sim = lab.unknownSubscriber();
    imitation.add(sim.imsi(), sim.msisdn(), new Milenage(sim.k(), sim.opc()));
    return User.of(sim, lab.newAddress(), config -> config);
  }

  private void awaitReady(boolean ready) {
    Lab.eventually(() -> assertThat(lab.api().status().ready()).isEqualTo(ready));
  }
}
