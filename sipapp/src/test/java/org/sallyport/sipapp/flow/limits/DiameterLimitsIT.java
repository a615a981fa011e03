package org.sallyport.sipapp.flow.limits;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.testing.RawAvp;
import org.sallyport.cx.testing.RawCscf;
import org.sallyport.cx.testing.RawMessage;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.OpenCore;
import org.sallyport.sipapp.lab.User;

/** What a core peer may send to the HSS, and what happens past that. */
@LabTest(OpenCore.SETTINGS)
class DiameterLimitsIT {
  private static final int MAX_OCTETS = 16 * 1024;
  private static final int PROXY_INFO = 284;
  private static final int PROXY_STATE = 33;

  private final Lab lab = Lab.get();
  private final List<RawCscf> peers = new ArrayList<>();
  private final Map<String, Long> before = lab.api().status().refusals();

  @AfterEach
  void close() throws IOException {
    for (RawCscf peer : peers) {
      peer.close();
    }
  }

  @Test
  void theLargestMessageIsServedAndALargerOneIsRefusedByItsHeader() throws IOException {
    RawCscf peer = connect().greet();
    int room = MAX_OCTETS - peer.lir().length - 8;
    assertThat(peer.ask(peer.lir(new RawAvp(PROXY_STATE, new byte[room]))).result())
        .isEqualTo(CxResult.USER_UNKNOWN);

    peer.send(Arrays.copyOf(peer.lir(new RawAvp(PROXY_STATE, new byte[room + 4])), 4));
    assertThat(peer.isClosedUnanswered()).isTrue();
    assertThat(counted("cx-too-large")).isOne();
  }

  @Test
  void aMessageHasAtMost256Avps() throws IOException {
    RawCscf peer = connect().greet();
    RawAvp[] more =
        Stream.generate(() -> RawAvp.of(PROXY_STATE, 1)).limit(250).toArray(RawAvp[]::new);
    assertThat(peer.ask(peer.lir(Arrays.copyOf(more, 249))).result())
        .isEqualTo(CxResult.USER_UNKNOWN);

    peer.send(peer.lir(more));
    assertThat(peer.isClosedUnanswered()).isTrue();
    assertThat(counted("cx-too-large")).isOne();
  }

  @Test
  void groupsAsDeepAsFitInAMessageAreNeverOpened() throws IOException {
    RawAvp nested = RawAvp.of(PROXY_STATE, 1);
    for (int depth = 0; depth < 2000; depth++) {
      nested = RawAvp.group(PROXY_INFO, nested);
    }
    RawCscf peer = connect().greet();
    RawMessage answer = peer.ask(peer.lir(nested));
    assertThat(answer.result()).isEqualTo(CxResult.USER_UNKNOWN);
    assertThat(answer.find(PROXY_INFO).orElseThrow().value()).isEqualTo(nested.value());
  }

  @Test
  void anAvpShorterThanItsHeaderAndARequestBeforeTheCerAreCounted() throws IOException {
    RawCscf peer = connect().greet();
    byte[] request = peer.lir(new RawAvp(PROXY_STATE, new byte[0]));
    request[request.length - 1] = 4;
    peer.send(request);
    RawCscf rude = connect();
    rude.send(rude.lir());

    assertThat(List.of(peer.isClosedUnanswered(), rude.isClosedUnanswered())).containsOnly(true);
    assertThat(counted("cx-malformed")).isEqualTo(2);
  }

  /** In one test, so that their five seconds pass together. */
  @Test
  void peersThatStallOrHoardConnectionsAreClosedWhilePhonesAreServed() throws IOException {
    RawCscf halting = connect().greet();
    RawCscf deaf = connect().greet();
    RawCscf idle = connect().greet();
    CompletableFuture<Throwable> flood =
        CompletableFuture.supplyAsync(() -> catchThrowable(() -> flood(deaf)));
    halting.send(Arrays.copyOf(halting.lir(), 30));
    List<RawCscf> silent = new ArrayList<>();
    while (peers.size() < 65) {
      silent.add(connect());
    }
    User.registered();

    assertThat(halting.isClosedUnanswered()).isTrue();
    for (RawCscf peer : silent) {
      assertThat(peer.isClosedUnanswered()).isTrue();
    }
    assertThat(idle.ask(idle.lir()).result()).isEqualTo(CxResult.USER_UNKNOWN);
    assertThat(flood).succeedsWithin(Lab.PATIENCE).isInstanceOf(SocketException.class);
    assertThat(counted("cx-too-many-connections")).isOne();
    assertThat(counted("cx-slow-peer")).isEqualTo(63);
  }

  /** Each answer repeats Proxy-Info, so unread ones soon fill the sockets' buffers. */
  private static void flood(RawCscf peer) throws IOException {
    for (int i = 0; i < 20_000; i++) {
      byte[] request =
          peer.lir(RawAvp.group(PROXY_INFO, new RawAvp(PROXY_STATE, new byte[15_000])));
      // An unknown command is answered without a worker, whose queue a phone may need.
      request[7] = (byte) 0xff;
      peer.send(request);
    }
  }

  private RawCscf connect() throws IOException {
    RawCscf peer = new RawCscf(OpenCore.PEER, new InetSocketAddress(OpenCore.CORE, 3868));
    peers.add(peer);
    return peer;
  }

  private long counted(String code) {
    return lab.refusals(code) - before.getOrDefault(code, 0L);
  }
}
