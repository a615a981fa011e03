package org.sallyport.sip.transaction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sallyport.sip.transaction.SimulatedProxy.CALLEE;
import static org.sallyport.sip.transaction.SimulatedProxy.CALLER;

import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.sallyport.sip.message.SipMessage;

/** Seeded calls through a proxy, over a network that loses, duplicates and reorders datagrams. */
class TransactionSimulationTest {
  private static final int SEEDS = Integer.getInteger("simulation.seeds", 200);
  private static final int CALLS = 25;

  private final SimulatedProxy proxy = new SimulatedProxy();
  private final Map<String, SimulatedCall> calls = new LinkedHashMap<>();

  /** What has reached the proxy from the callee. */
  private final List<SipMessage> fromCallee = new ArrayList<>();

  private Random random;
  private double loss;

  static IntStream seeds() {
    return IntStream.range(0, SEEDS);
  }

  @AfterEach
  void close() {
    proxy.close();
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void theInvariantsHold(int seed) {
    random = new Random(seed * 7919L);
    loss = seed % 4 * 0.2;
    proxy.network = this::fromProxy;
    proxy.onResponse = this::holdSome;
    for (int i = 0; i < CALLS; i++) {
      SimulatedCall call = new SimulatedCall("c" + i, proxy.time, random, this::toProxy);
      calls.put(call.callId, call);
      proxy.time.after(Duration.ofMillis(random.nextInt(10_000)), call::start);
    }

    proxy.time.pass(Duration.ofMinutes(6));

    for (SimulatedCall call : calls.values()) {
      theServletAndTheCalleeSeeOneRequest(call);
      eachRequestHasOneOutcome(call);
      responsesKeepTheirOrder(call);
      if (loss == 0) {
        theCallerLearnsTheCalleesAnswer(call);
      }
    }
    nothingIsLeft();
  }

  private void theServletAndTheCalleeSeeOneRequest(SimulatedCall call) {
    assertThat(of(call, proxy.seen).filter(SipMessage::isRequest))
        .as(call.callId)
        .hasSizeLessThanOrEqualTo(1);
    assertThat(
            of(call, proxy.sent)
                .filter(SipMessage::isRequest)
                .map(request -> request.topVia().orElseThrow().branch())
                .distinct())
        .as(call.callId)
        .hasSizeLessThanOrEqualTo(1);
  }

  /** Only a 2xx to an INVITE may follow another final response (RFC 3261 16.7 step 5). */
  private void eachRequestHasOneOutcome(SimulatedCall call) {
    List<Integer> fromFinal =
        statuses(call, proxy.sent).stream().dropWhile(status -> status < 200).toList();
    assertThat(fromFinal.isEmpty())
        .as(call.callId)
        .isEqualTo(of(call, proxy.seen).findAny().isEmpty());
    assertThat(fromFinal)
        .as(call.callId)
        .allMatch(status -> status.equals(fromFinal.get(0)) || (call.isInvite && status == 200));
  }

  private void responsesKeepTheirOrder(SimulatedCall call) {
    assertThat(statuses(call, proxy.sent).stream().filter(status -> status > 100).distinct())
        .as(call.callId)
        .containsExactlyElementsOf(statuses(call, proxy.seen).stream().distinct().toList());
  }

  private void theCallerLearnsTheCalleesAnswer(SimulatedCall call) {
    int planned = call.plannedStatus == 0 ? 408 : call.plannedStatus;
    assertThat(statuses(call, call.atCaller).stream().filter(status -> status >= 200))
        .as(call.callId)
        .isNotEmpty()
        .allMatch(status -> status == planned || (call.cancels && status == 487));
    if (call.isInvite && of(call, fromCallee).anyMatch(response -> response.status() >= 200)) {
      assertThat(call.atCallee).as(call.callId).anyMatch(ack -> ack.method().equals("ACK"));
    }
  }

  private void nothingIsLeft() {
    assertThat(proxy.reasons).isSubsetOf("no-answer", "unknown-transaction", "stray-response");
    assertThat(proxy.shard.servers).isEmpty();
    assertThat(proxy.shard.clients).isEmpty();
    assertThat(proxy.sessions).isEmpty();
    assertThat(proxy.openTransactions).as("transactions that hold an SA").isZero();
    assertThat(proxy.admitted).as("requests that overload control counts").isZero();
    assertThat(proxy.time.timers()).as("timers, the sweep among them").isEqualTo(1);
  }

  private void holdSome(EditableMessage response) {
    if (random.nextInt(4) == 0) {
      response.hold();
      proxy.time.after(
          Duration.ofMillis(random.nextInt(3000)),
          () -> response.context().resume(response::release));
    }
  }

  private void fromProxy(InetSocketAddress to, SipMessage message) {
    SimulatedCall call = calls.get(message.callId());
    if (message.isRequest() && message.method().equals("CANCEL")) {
      assertThat(statuses(call, fromCallee))
          .as("before a CANCEL (RFC 3261 9.1)")
          .anyMatch(status -> status < 200);
    }
    carry(
        () -> {
          if (to.equals(CALLER)) {
            call.callerReceives(message);
          } else {
            call.calleeReceives(message);
          }
        });
  }

  private void toProxy(InetSocketAddress from, SipMessage message) {
    carry(
        () -> {
          if (from.equals(CALLEE)) {
            fromCallee.add(message);
          }
          proxy.receive(from, message);
        });
  }

  private void carry(Runnable delivery) {
    for (int copies = random.nextInt(5) == 0 ? 2 : 1; copies > 0; copies--) {
      if (random.nextDouble() >= loss) {
        proxy.time.after(
            Duration.ofMillis(random.nextInt(4) == 0 ? random.nextInt(2000) : 20), delivery);
      }
    }
  }

  private static Stream<SipMessage> of(SimulatedCall call, List<SipMessage> messages) {
    return messages.stream()
        .filter(one -> one.callId().equals(call.callId) && one.method().equals(call.method()));
  }

  private static List<Integer> statuses(SimulatedCall call, List<SipMessage> messages) {
    return of(call, messages).filter(one -> !one.isRequest()).map(SipMessage::status).toList();
  }
}
