package org.sallyport.sip.transaction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.sallyport.sip.transaction.SimulatedProxy.CALLEE;
import static org.sallyport.sip.transaction.SimulatedProxy.CALLER;

import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.sa.SaSetState;
import org.sallyport.sip.SipReason;
import org.sallyport.sip.message.SipMessage;

/** Held responses, a node's own requests, and the states. */
class ProxyContextTest {
  private final SimulatedProxy proxy = new SimulatedProxy();
  private final List<EditableMessage> held = new ArrayList<>();
  private SipMessage invite;

  @BeforeEach
  void invite() {
    proxy.onResponse =
        response -> {
          if (response.get().status() == 183) {
            response.hold();
            held.add(response);
          }
        };
    proxy.receive(CALLER, SimulatedProxy.request("INVITE", "call", "1", ""));
    proxy.time.pass(Duration.ZERO);
    invite = proxy.sent.get(1);
  }

  @AfterEach
  void close() {
    proxy.close();
  }

  @Test
  void laterResponsesWaitBehindEachThatIsHeld() {
    calleeSends(183, 180, 183, 200);
    assertThat(atCaller()).containsExactly(100);
    held.get(1).release();
    assertThat(atCaller()).containsExactly(100);
    held.get(0).release();
    assertThat(atCaller()).containsExactly(100, 183, 180, 183, 200);
  }

  @Test
  void aRefusalTakesThePlaceOfAllThatWait() {
    calleeSends(183, 180);
    held.get(0).context().refuse(new Refusal(SipReason.NEXT_HOP_UNREACHABLE, "No."));
    held.get(0).release();
    proxy.time.pass(Duration.ZERO);
    assertThat(atCaller()).containsExactly(100, 480);
    assertThat(proxy.sent).last().extracting(SipMessage::method).isEqualTo("CANCEL");
  }

  @Test
  void aFloodOfProvisionalResponsesLeavesRoomForTheFinalOne() {
    calleeSends(183);
    IntStream.range(0, 100).forEach(i -> calleeSends(180));
    calleeSends(200);
    held.get(0).release();
    assertThat(atCaller()).hasSize(1 + ProxyContext.MAX_WAITING_RESPONSES).endsWith(200);
    assertThat(proxy.reasons).containsOnly("overload");
  }

  @Test
  void theNodesOwnRequestTakesTheChannelThatItIsGiven() {
    List<InetSocketAddress> destinations = new ArrayList<>();
    proxy.network =
        (to, message) -> {
          destinations.add(to);
          proxy.receive(to, SimulatedProxy.response(message, 200));
        };
    CompletableFuture<SipMessage> answer =
        proxy.shard.originate(
            SimulatedProxy.request("OPTIONS", "probe", "2", ""), proxy.channel(CALLER));
    proxy.time.pass(Duration.ZERO);
    assertThat(destinations).containsExactly(CALLER);
    assertThat(answer).isCompletedWithValueMatching(response -> response.status() == 200);
  }

  @Test
  void faultsAreLoggedOnlyTenTimesAMinute() {
    IntStream.range(0, 50).forEach(i -> proxy.shard.logFault(new IllegalStateException()));
    assertThat(proxy.reasons).hasSize(10);

    proxy.time.pass(Duration.ofMinutes(1));
    proxy.shard.logFault(new IllegalStateException());
    assertThat(proxy.reasons).filteredOn(reason -> reason.startsWith("fault")).hasSize(11);
  }

  @Test
  void anIllegalMoveThrows() {
    assertThatIllegalStateException()
        .isThrownBy(() -> ServerState.ACCEPTED.moveTo(ServerState.CONFIRMED))
        .withMessage("no move from ACCEPTED to CONFIRMED");
    assertThatIllegalStateException()
        .isThrownBy(() -> ClientState.COMPLETED.moveTo(ClientState.PROCEEDING));
    assertThatIllegalStateException()
        .isThrownBy(() -> SaSetState.RETIRED.moveTo(SaSetState.CURRENT));
  }

  private void calleeSends(int... statuses) {
    for (int status : statuses) {
      proxy.receive(CALLEE, SimulatedProxy.response(invite, status));
    }
    proxy.time.pass(Duration.ZERO);
  }

  private List<Integer> atCaller() {
    return proxy.sent.stream().filter(one -> !one.isRequest()).map(SipMessage::status).toList();
  }
}
