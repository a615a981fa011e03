package org.sallyport.sip.transaction;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.Transport;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.SipReason;
import org.sallyport.sip.message.HeaderField;
import org.sallyport.sip.message.Responses;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.Tokens;
import org.sallyport.sip.transport.PeerChannel;
import org.sallyport.sip.transport.SigcompPolicy;

/** A client transaction (RFC 3261 17.1; RFC 6026). It always ends with a final response. */
final class ClientTransaction {
  /** For a connection that only the request's size asks for. UDP is tried after this. */
  private static final Duration CONNECT_LIMIT = Duration.ofSeconds(1);

  /** Timer K is T4. */
  private static final int T4_OVER_T1 = 10;

  /** About what our own Via line adds to a request. */
  private static final int OWN_VIA_OCTETS = 80;

  /** RFC 3261 16.6 step 11. */
  private static final Duration TIMER_C = Duration.ofSeconds(185);

  private final TransactionShard shard;
  private final SipMessage request;
  private final String method;
  private final List<HeaderField> earlierVias;
  private final Listener listener;
  private final RetransmissionTimer retransmission;
  private final TransactionTimer timeout;
  private ClientState state;
  private Listener late;
  private String branch = "z9hG4bK" + Tokens.next();
  private @Nullable FlowSelection flows;

  /** Counts transmissions, so that the failure of an earlier one is ignored. */
  private int transmission;

  private Runnable stopWatchingConnection = () -> {};
  private boolean peerResponded;

  /** The Reason lines of the CANCEL, once one is wanted. */
  private @Nullable List<HeaderField> cancelReasons;

  /** Takes responses. */
  @FunctionalInterface
  interface Listener {
    Listener NONE = response -> {};

    /**
     * @throws Refusal if the response is to count as lost
     */
    void responded(SipMessage response) throws Refusal;
  }

  /**
   * @param late takes each 2xx to an INVITE that follows a final response
   */
  ClientTransaction(
      TransactionShard shard,
      SipMessage request,
      List<HeaderField> earlierVias,
      Listener listener,
      Listener late) {
    this.shard = shard;
    this.request = request.withVias(earlierVias);
    this.earlierVias = earlierVias;
    this.listener = listener;
    this.late = late;
    method = request.method();
    state = isInvite() ? ClientState.CALLING : ClientState.TRYING;
    retransmission = new RetransmissionTimer(shard);
    timeout = new TransactionTimer(shard);
  }

  /** RFC 3261 17.1.3. */
  static String key(String branch, String method) {
    return branch + " " + method;
  }

  void start(PeerChannel channel) {
    FlowSelection chosen = new FlowSelection(channel);
    if (request.size() + OWN_VIA_OCTETS > FlowSelection.MAX_UDP_OCTETS && !asksForSigcomp()) {
      chosen.preferTcp(shard.transport);
    }
    startOn(chosen);
  }

  private void startOn(FlowSelection chosen) {
    flows = chosen;
    PeerChannel channel = chosen.channel();
    if (method.equals("ACK")) {
      state = state.moveTo(ClientState.TERMINATED);
      transmit(request, earlierVias);
      return;
    }
    channel.begin();
    shard.clients.put(key(branch, method), this);
    timeout.set(channel.responseTimeout(), this::timedOut);
    transmit(request, earlierVias);
    retransmission.start(
        channel.t1(),
        () -> {
          if (chosen
              .flow()
              .filter(flow -> flow.transport() != Transport.UDP || shard.transport.isLoopback(flow))
              .isEmpty()) {
            transmit(request, earlierVias);
          }
        });
  }

  boolean isPending() {
    return state.isPending();
  }

  /** A response that we made up does not count. */
  boolean hasPeerResponded() {
    return peerResponded;
  }

  void expectResponse(Duration within, BooleanSupplier isExcused) {
    shard.after(
        within,
        () -> {
          if (isPending() && !peerResponded && !isExcused.getAsBoolean()) {
            timedOut();
          }
        });
  }

  /** The request has gone on elsewhere, so no late answer is passed on. */
  void abandon() {
    late = Listener.NONE;
  }

  void received(SipMessage response, Flow arrival) throws Refusal {
    flows().channel().admitResponse(arrival);
    int status = response.status();
    if (status < 100 || status > 699) {
      throw new Refusal(SipReason.MALFORMED_MESSAGE, "A response has no status from 100 to 699.");
    }
    if (!isPending() && !peerResponded && status < 200 && cancelReasons != null) {
      // It was given up on before a CANCEL could be sent.
      sendCancel(cancelReasons);
    }
    peerResponded = true;
    stopWatchingConnection.run();
    if (isInvite() && status >= 300) {
      transmit(hopByHop("ACK", response.select("To")), List.of());
    }
    if (isPending()) {
      advance(response);
    } else if (isInvite() && status / 100 == 2) {
      late.responded(response);
    }
  }

  private void advance(SipMessage response) throws Refusal {
    int status = response.status();
    if (status > 100) {
      listener.responded(response);
    }
    if (status >= 200) {
      end(isInvite() && status < 300 ? ClientState.ACCEPTED : ClientState.COMPLETED);
      return;
    }
    boolean first = state == ClientState.CALLING;
    state = state.moveTo(ClientState.PROCEEDING);
    if (isInvite()) {
      retransmission.stop();
      if (cancelReasons == null) {
        timeout.set(TIMER_C, this::timedOut);
      } else if (first) {
        sendCancel(cancelReasons);
      }
    }
  }

  /** A CANCEL waits for a provisional response (RFC 3261 9.1). */
  void cancel(List<HeaderField> reasons) {
    if (isInvite() && isPending() && cancelReasons == null) {
      cancelReasons = reasons;
      if (state == ClientState.PROCEEDING) {
        sendCancel(reasons);
      }
    }
  }

  private void sendCancel(List<HeaderField> reasons) {
    List<HeaderField> fields = new ArrayList<>(request.select("To"));
    fields.addAll(reasons);
    ClientTransaction cancel =
        new ClientTransaction(
            shard, hopByHop("CANCEL", fields), List.of(), Listener.NONE, Listener.NONE);
    cancel.branch = branch;
    cancel.startOn(flows().copy());
    if (isPending()) {
      timeout.set(flows().channel().responseTimeout(), this::timedOut);
    }
  }

  /** The CANCEL or ACK that belongs to this INVITE (RFC 3261 9.1, 17.1.1.3). */
  private SipMessage hopByHop(String ownMethod, List<HeaderField> own) {
    List<HeaderField> fields = new ArrayList<>(request.select("Route", "From", "Call-ID"));
    fields.addAll(own);
    fields.add(new HeaderField("CSeq", request.sequence() + " " + ownMethod));
    fields.add(new HeaderField("Max-Forwards", "70"));
    return SipMessage.request(ownMethod, request.requestUri(), fields, new byte[0]);
  }

  private FlowSelection flows() {
    return Objects.requireNonNull(flows);
  }

  private void transmit(SipMessage message, List<HeaderField> below) {
    Optional<Flow> flow = flows().flow();
    if (flow.isEmpty()) {
      shard.post(
          () ->
              giveUp(
                  new Refusal(
                      SipReason.NEXT_HOP_UNREACHABLE,
                      "There is no way left to send the " + method + ".")));
      return;
    }
    Optional<SigcompPolicy> compression =
        shard.transport.compressionOn(flow.get()).filter(it -> asksForSigcomp());
    List<HeaderField> vias = new ArrayList<>(below);
    vias.add(
        0,
        new HeaderField(
            "Via",
            "SIP/2.0/"
                + flow.get().transport()
                + " "
                + Addresses.hostPort(flows().channel().sentBy())
                + ";branch="
                + branch
                + (flow.get().isOurTls() ? ";alias" : "") // RFC 5923 5
                + compression.map(it -> it.id().viaParameters()).orElse("")));
    int serial = ++transmission;
    shard.send(
        flow.get(),
        message.withVias(vias),
        compression.isPresent(),
        () -> {
          if (serial == transmission) {
            retry(flows().next(), message, below);
          }
        });
    if (flow.get().transport() == Transport.TCP && !peerResponded) {
      watchConnection(flow.get(), serial);
    }
  }

  /** TCP does not retransmit across connections, so a request that one has lost is sent again. */
  private void watchConnection(Flow flow, int serial) {
    stopWatchingConnection.run();
    if (flows().isTcpForSize()) {
      shard.after(
          CONNECT_LIMIT,
          () -> {
            if (serial == transmission) {
              shard.transport.stopConnecting(flow);
            }
          });
    }
    if (isPending()) {
      stopWatchingConnection =
          shard.transport.onClose(
              flow,
              () ->
                  shard.post(
                      () -> {
                        if (serial == transmission && isPending() && !peerResponded) {
                          retry(flows().nextAfterClose(), request, earlierVias);
                        }
                      }));
    }
  }

  private void retry(boolean hasFlow, SipMessage message, List<HeaderField> below) {
    if (hasFlow) {
      transmit(message, below);
    } else {
      transmission++;
      giveUp(new Refusal(SipReason.NEXT_HOP_UNREACHABLE, what() + " could not be sent."));
    }
  }

  private void timedOut() {
    cancel(List.of());
    giveUp(new Refusal(SipReason.NO_ANSWER, what() + " got no final response."));
  }

  private String what() {
    return "The " + method + flows().channel().name().map(name -> " to " + name).orElse("");
  }

  /** It was cancelled while its next hop was looked up. */
  void terminateUnsent() {
    endWith(Responses.to(request, 487, List.of()));
  }

  void giveUp(Refusal refusal) {
    if (!isPending()) {
      return;
    }
    shard.report(flows == null ? request.requestUri() : flows.channel().peer(), refusal);
    endWith(Responses.to(request, refusal));
  }

  private void endWith(SipMessage own) {
    try {
      listener.responded(own);
    } catch (Refusal e) {
      throw new IllegalStateException("a response of our own making is malformed", e);
    } finally {
      end(ClientState.COMPLETED);
    }
  }

  private void end(ClientState next) {
    state = state.moveTo(next);
    retransmission.stop();
    stopWatchingConnection.run();
    if (flows != null) {
      flows.channel().end();
    }
    if (isInvite()) {
      // Timers D and M: retransmissions of the final response must still be acknowledged or
      // relayed.
      timeout.set(RetransmissionTimer.TIMEOUT, this::terminate);
    } else {
      timeout.clear();
      keepOnlyChannel();
    }
  }

  private void terminate() {
    state = state.moveTo(ClientState.TERMINATED);
    shard.clients.remove(key(branch, method), this);
  }

  private void keepOnlyChannel() {
    String key = key(branch, method);
    if (shard.clients.remove(key, this)) {
      PeerChannel channel = flows().channel();
      shard.completedClients.put(
          key, channel, 0, Duration.ofNanos(T4_OVER_T1 * channel.t1().toNanos()), shard.now());
    }
  }

  /** RFC 3486 4. */
  private boolean asksForSigcomp() {
    return Branch.nextHop(request)
        .filter(uri -> SigcompPolicy.isAskedBy(uri.parameters()))
        .isPresent();
  }

  private boolean isInvite() {
    return method.equals("INVITE");
  }
}
