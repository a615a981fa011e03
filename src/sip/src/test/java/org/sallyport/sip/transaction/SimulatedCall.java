package org.sallyport.sip.transaction;

import static org.sallyport.sip.transaction.SimulatedProxy.CALLEE;
import static org.sallyport.sip.transaction.SimulatedProxy.CALLER;

import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import org.sallyport.sip.message.SipMessage;

/**
 * Both user agents of one request, each on a random plan. They share no code with the transactions.
 */
final class SimulatedCall {
  /** In ms. The last must arrive before 64 times T1, however late the network brings it. */
  private static final int[] RETRANSMISSIONS = {0, 500, 1500, 3500, 7500, 11_500, 19_500, 27_500};

  private static final int[] OUTCOMES = {200, 200, 200, 404, 486, 603};

  final String callId;
  final boolean isInvite;
  final boolean cancels;

  /** Zero if the callee never gives one. */
  final int plannedStatus;

  final List<SipMessage> atCaller = new ArrayList<>();
  final List<SipMessage> atCallee = new ArrayList<>();

  private final VirtualTime time;
  private final Random random;
  private final BiConsumer<InetSocketAddress, SipMessage> toProxy;
  private SipMessage forwarded;
  private SipMessage lastResponse;

  SimulatedCall(
      String callId,
      VirtualTime time,
      Random random,
      BiConsumer<InetSocketAddress, SipMessage> toProxy) {
    this.callId = callId;
    this.time = time;
    this.random = random;
    this.toProxy = toProxy;
    isInvite = random.nextInt(3) > 0;
    cancels = isInvite && random.nextInt(3) == 0;
    plannedStatus = random.nextInt(8) == 0 ? 0 : OUTCOMES[random.nextInt(OUTCOMES.length)];
  }

  String method() {
    return isInvite ? "INVITE" : "MESSAGE";
  }

  void start() {
    retransmit(CALLER, request(method()), () -> hasResponse(method(), isInvite ? 100 : 200));
    if (cancels) {
      after(
          random.nextInt(6000),
          () -> retransmit(CALLER, request("CANCEL"), () -> hasResponse("CANCEL", 200)));
    }
  }

  void callerReceives(SipMessage response) {
    atCaller.add(response);
    if (response.method().equals("INVITE") && response.status() >= 200) {
      toProxy.accept(
          CALLER,
          SimulatedProxy.request(
              "ACK",
              callId,
              response.status() < 300 ? callId + "ack" : callId,
              ";tag=" + response.toTag().orElseThrow()));
    }
  }

  void calleeReceives(SipMessage request) {
    atCallee.add(request);
    if (request.method().equals("CANCEL")) {
      toProxy.accept(CALLEE, SimulatedProxy.response(request, 200));
      respond(487);
    } else if (request.method().equals(method()) && forwarded == null) {
      forwarded = request;
      for (int status : new int[] {100, 183, 180}) {
        if (random.nextBoolean()) {
          after(random.nextInt(2000), () -> respond(status));
        }
      }
      if (plannedStatus != 0) {
        after(random.nextInt(5000), () -> respond(plannedStatus));
      }
    } else if (request.method().equals(method()) && lastResponse != null) {
      toProxy.accept(CALLEE, lastResponse);
    }
  }

  private void respond(int status) {
    if (forwarded == null || (lastResponse != null && lastResponse.status() >= 200)) {
      return;
    }
    lastResponse = SimulatedProxy.response(forwarded, status);
    if (isInvite && status >= 200) {
      retransmit(
          CALLEE,
          lastResponse,
          () -> atCallee.stream().anyMatch(ack -> ack.method().equals("ACK")));
    } else {
      toProxy.accept(CALLEE, lastResponse);
    }
  }

  private SipMessage request(String method) {
    return SimulatedProxy.request(method, callId, callId, "");
  }

  private boolean hasResponse(String method, int atLeast) {
    return atCaller.stream()
        .anyMatch(one -> one.method().equals(method) && one.status() >= atLeast);
  }

  private void retransmit(InetSocketAddress from, SipMessage message, BooleanSupplier isAnswered) {
    for (int delay : RETRANSMISSIONS) {
      after(
          delay,
          () -> {
            if (!isAnswered.getAsBoolean()) {
              toProxy.accept(from, message);
            }
          });
    }
  }

  private void after(int milliseconds, Runnable work) {
    time.after(Duration.ofMillis(milliseconds), work);
  }
}
