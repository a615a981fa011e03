package org.sallyport.cx.diameter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sallyport.cx.testing.RawAvp.group;
import static org.sallyport.cx.testing.RawAvp.of;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.CxService;
import org.sallyport.cx.Lia;
import org.sallyport.cx.Lir;
import org.sallyport.cx.Maa;
import org.sallyport.cx.Mar;
import org.sallyport.cx.Saa;
import org.sallyport.cx.Sar;
import org.sallyport.cx.Uaa;
import org.sallyport.cx.Uar;
import org.sallyport.cx.testing.RawAvp;
import org.sallyport.cx.testing.RawCscf;
import org.sallyport.cx.testing.RawMessage;
import org.sallyport.cx.testing.ScriptedHss;
import org.sallyport.diameter.DiameterIdentity;

/** What the answer to a faulty request says (RFC 6733 4.1, 6.1.4, 7.5). */
class BadRequestsTest implements CxService {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
  private static final int FAILED_AVP = 279;
  private static final CxResult AVP_UNSUPPORTED = new CxResult.Base(5001);
  private static final RawAvp REALM = of(283, "home.test");
  private static final RawAvp IMPU = of(601, "sip:a@home.test");
  private static final RawAvp SERVER = of(602, "sip:scscf.test");

  private CxServer server;
  private RawCscf peer;

  @BeforeEach
  void connect() throws IOException {
    server =
        CxServer.start(
            new CxServer.Options(
                new DiameterIdentity("hss.home.test", "home.test"),
                new InetSocketAddress(LOOPBACK, 0),
                List.of()),
            this,
            source -> {});
    peer = new RawCscf(LOOPBACK, new InetSocketAddress(LOOPBACK, server.port())).greet();
  }

  @AfterEach
  void close() throws IOException {
    peer.close();
    server.close();
  }

  @Test
  void aMissingAvpIsShownWithItsShortestValue() throws IOException {
    assertFailed(ask(ScriptedHss.LIR, REALM), CxResult.MISSING_AVP, of(601, ""));
    assertFailed(ask(ScriptedHss.SAR, REALM, IMPU, SERVER), CxResult.MISSING_AVP, of(614, 0));
    assertFailed(
        ask(ScriptedHss.SAR, REALM, SERVER, of(614, 1)), CxResult.MISSING_AVP, of(601, ""));
  }

  @Test
  void anInvalidAvpIsShownWithItsValueUnlessThatIsLong() throws IOException {
    assertFailed(
        ask(ScriptedHss.SAR, REALM, IMPU, SERVER, of(614, 99)),
        CxResult.INVALID_AVP_VALUE,
        of(614, 99));
    RawAvp longest = of(601, "x".repeat(1024));
    assertFailed(ask(ScriptedHss.LIR, REALM, longest), CxResult.INVALID_AVP_VALUE, longest);
    assertFailed(
        ask(ScriptedHss.LIR, REALM, of(601, "x".repeat(1025))),
        CxResult.INVALID_AVP_VALUE,
        of(601, ""));
  }

  @Test
  void anUnknownAvpIsRefusedOnlyWithTheMBit() throws IOException {
    RawAvp unknown = of(9999, 7);
    assertFailed(peer.ask(peer.lir(unknown)), AVP_UNSUPPORTED, unknown);
    assertFailed(peer.ask(peer.lir(of(555, 7))), AVP_UNSUPPORTED, of(555, 7));
    assertFailed(
        ask(ScriptedHss.MAR, REALM, group(612, of(608, "Unknown"), unknown)),
        AVP_UNSUPPORTED,
        unknown);

    byte[] optional = peer.lir(unknown);
    optional[optional.length - 12] &= ~0x40;
    assertThat(peer.ask(optional).result()).isEqualTo(CxResult.USER_UNKNOWN);
  }

  @Test
  void whatCxDefinesAndWeDoNotReadIsPassedOver() throws IOException {
    RawAvp supportedFeatures = group(628, of(266, 10415), of(629, 1), of(630, 0));
    RawAvp routeRecord = of(282, "relay.test");
    RawAvp originatingRequest = of(633, 0);

    assertThat(peer.ask(peer.lir(supportedFeatures, routeRecord, originatingRequest)).result())
        .isEqualTo(CxResult.USER_UNKNOWN);
  }

  @Test
  void aRequestIsOursByItsHostByItsRealmOrIfItNamesNeither() throws IOException {
    assertThat(
            List.of(
                ask(ScriptedHss.LIR, IMPU),
                ask(ScriptedHss.LIR, IMPU, of(283, "HOME.test")),
                ask(ScriptedHss.LIR, IMPU, of(293, "hss.home.test"), of(283, "other.test"))))
        .extracting(RawMessage::result)
        .containsOnly(CxResult.USER_UNKNOWN);
    assertThat(ask(ScriptedHss.LIR, IMPU, of(283, "other.test")).result())
        .isEqualTo(CxResult.REALM_NOT_SERVED);
    assertThat(ask(ScriptedHss.LIR, IMPU, of(293, "other.home.test")).result())
        .isEqualTo(CxResult.UNABLE_TO_DELIVER);
  }

  private RawMessage ask(int command, RawAvp... avps) throws IOException {
    return peer.ask(peer.request(command, avps));
  }

  private static void assertFailed(RawMessage answer, CxResult result, RawAvp failed) {
    assertThat(answer.result()).isEqualTo(result);
    assertThat(answer.find(FAILED_AVP).orElseThrow().value())
        .isEqualTo(group(FAILED_AVP, failed).value());
  }

  @Override
  public Uaa userAuthorization(Uar request) {
    return Uaa.of(CxResult.USER_UNKNOWN);
  }

  @Override
  public CompletableFuture<Maa> multimediaAuth(Mar request, DiameterIdentity origin) {
    return CompletableFuture.completedFuture(Maa.of(CxResult.USER_UNKNOWN));
  }

  @Override
  public CompletableFuture<Saa> serverAssignment(Sar request, DiameterIdentity origin) {
    return CompletableFuture.completedFuture(Saa.of(CxResult.USER_UNKNOWN));
  }

  @Override
  public Lia locationInfo(Lir request) {
    return Lia.of(CxResult.USER_UNKNOWN);
  }
}
