package org.sallyport.container;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import gov.nist.javax.sip.header.SIPHeaderNamesCache;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import org.assertj.core.api.InstanceOfAssertFactories;
import org.junit.jupiter.api.Test;
import org.junit.platform.commons.support.ReflectionSupport;
import org.sallyport.core.net.Flow;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.SipReason;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.overload.OverloadControl;
import org.sallyport.sip.transport.PeerChannel;

/** What a node does with more than it can take. */
class FloodTest extends ProxyBetweenPeers {
  @Test
  void aCrowdShedsANewRequestButNotTheRepeatOfOneThatGotIn() throws Exception {
    AtomicBoolean crowded = new AtomicBoolean();
    AtomicBoolean shed = new AtomicBoolean();
    CompletableFuture<IntConsumer> door = new CompletableFuture<>();
    node.admitBy(
        new OverloadControl() {
          @Override
          public Priority priority(SipMessage message, Flow arrival) {
            return Priority.UNAUTHENTICATED;
          }

          @Override
          public Optional<Refusal> shed(SipMessage message, Flow arrival) {
            shed.set(true);
            return Optional.of(new Refusal(AccessReason.REGISTRATION_STORM, "Crowded."));
          }

          @Override
          public CompletableFuture<IntConsumer> enter(
              SipMessage request, Flow arrival, PeerChannel channel) {
            return crowded.get() ? door : OPEN.enter(request, arrival, channel);
          }
        },
        Integer.MAX_VALUE);
    try (Peer crowd = new Peer()) {
      String admitted = request("MESSAGE", 1, "1", "", "");
      caller.send(at, admitted);
      callee.answer(at, callee.next(), 404);
      assertThat(caller.next().status()).isEqualTo(404);
      crowded.set(true);
      AtomicInteger sequence = new AtomicInteger(10);
      await()
          .pollInterval(Duration.ofMillis(5))
          .until(
              () -> {
                int next = sequence.incrementAndGet();
                crowd.send(at, request("MESSAGE", next, "c" + next, "", ""));
                return shed.get();
              });

      caller.send(at, admitted);
      assertThat(caller.next().status()).isEqualTo(404);
      caller.send(at, request("MESSAGE", 2, "2", "", ""));
      assertThat(caller.next().status()).isEqualTo(503);
    } finally {
      door.completeExceptionally(new Refusal(SipReason.OVERLOAD, "Closed."));
      node.admitBy(OverloadControl.OPEN, Integer.MAX_VALUE);
    }
  }

  @Test
  void aStandingQueueIsPutOffButNotWhatGotIn() throws Exception {
    AtomicInteger queued = new AtomicInteger();
    CompletableFuture<Void> stall = new CompletableFuture<>();
    node.admitBy(
        new OverloadControl() {
          @Override
          public Priority priority(SipMessage message, Flow arrival) {
            queued.incrementAndGet();
            return Priority.SERVICE;
          }

          @Override
          public Optional<Refusal> putOff(SipMessage request, Flow arrival, PeerChannel channel) {
            return Optional.of(new Refusal(AccessReason.CORE_BUSY, "Behind."));
          }

          @Override
          public CompletableFuture<IntConsumer> enter(
              SipMessage request, Flow arrival, PeerChannel channel) {
            stall.join();
            return OPEN.enter(request, arrival, channel);
          }
        },
        Integer.MAX_VALUE);
    onRequest = (request, context) -> context.refuse(new Refusal(SipReason.TOO_MANY_HOPS, "."));
    try {
      caller.send(at, request("MESSAGE", 1, "q1", "", ""));
      await().until(() -> stall.getNumberOfDependents() > 0);
      for (int i = 2; i <= 70; i++) {
        caller.send(at, request("MESSAGE", i, "q" + i, "", ""));
      }
      await().until(() -> queued.get() == 70);
      await().during(Duration.ofMillis(300)).until(seen::isEmpty);
      stall.complete(null);

      List<Integer> statuses = new ArrayList<>();
      while (statuses.size() < 70) {
        statuses.add(caller.next().status());
      }
      assertThat(statuses.get(0)).isEqualTo(483);
      assertThat(statuses.subList(1, 70)).containsOnly(503);
    } finally {
      stall.complete(null);
      node.admitBy(OverloadControl.OPEN, Integer.MAX_VALUE);
    }
  }

  @Test
  void madeUpHeaderNamesPassButDoNotPileUpInTheStack() throws Exception {
    for (int i = 0; i < 50; i++) {
      StringBuilder more = new StringBuilder();
      for (int j = 0; j < 40; j++) {
        more.append("X-Made-Up-").append(i).append('-').append(j).append(": yes\n");
      }
      caller.send(at, request("MESSAGE", 1 + i, "n" + i, "", more.toString()));
      SipMessage passed = callee.next();
      assertThat(passed.first("X-Made-Up-" + i + "-39")).contains("yes");
      callee.answer(at, passed, 200);
      assertThat(caller.next().status()).isEqualTo(200);
    }

    assertThat(
            ReflectionSupport.tryToReadFieldValue(
                    SIPHeaderNamesCache.class.getDeclaredField("lowercaseMap"), null)
                .get())
        .asInstanceOf(InstanceOfAssertFactories.MAP)
        .size()
        .isLessThan(1000);
  }
}
