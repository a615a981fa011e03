package org.sallyport.sip.transaction;

import java.text.ParseException;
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
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.Responses;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.SipUri;
import org.sallyport.sip.message.Tokens;
import org.sallyport.sip.transport.PeerChannel;
import org.sallyport.sip.transport.SigcompPolicy;

/** A client transaction (RFC 3261 17.1, RFC 6026). It always ends with a final response. */
final class ClientTransaction {
  /** Timers B and F. A little under 64 times T1, so that our 408 still finds its asker waiting. */
  private static final Duration ANSWER_LIMIT = Duration.ofSeconds(30);

  /** Timer C (RFC 3261 16.6 step 11). */
  private static final Duration RINGING_LIMIT = Duration.ofSeconds(185);

  private final TransactionShard shard;
  private final SipMessage request;
  private final String method;
  private final List<String> earlierVias;
  private final TransactionUser.Branch upwards;
  private final TransactionUser.Branch late;
  private final RetransmissionTimer repeater;
  private final TransactionTimer deadline;
  private String branch = "z9hG4bK" + Tokens.next();
  private @Nullable PeerChannel channel;
  private boolean fellBack;
  private @Nullable List<HeaderField> cancelWanted;
  private boolean proceeding;
  private boolean finished;
  private boolean heardBack;
  private boolean abandoned;

  /**
   * @param late takes each 2xx to an INVITE that follows a final response
   */
  ClientTransaction(
      TransactionShard shard,
      SipMessage request,
      List<String> earlierVias,
      TransactionUser.Branch upwards,
      TransactionUser.Branch late) {
    this.shard = shard;
    this.request = request;
    this.earlierVias = earlierVias;
    this.upwards = upwards;
    this.late = late;
    method = request.method();
    repeater = new RetransmissionTimer(shard);
    deadline = new TransactionTimer(shard);
  }

  static String key(String branch, String method) {
    return branch + " " + method;
  }

  /**
   * @param given null to go by the request's Route or Request-URI
   */
  void start(@Nullable PeerChannel given) {
    try {
      channel = given != null ? given : shard.policy.towards(requireNextHop());
    } catch (Refusal refusal) {
      shard.post(() -> giveUp(refusal));
      return;
    }
    if (method.equals("ACK")) {
      finished = true;
      transmit(request, earlierVias);
      return;
    }
    channel.begin();
    shard.clients.put(key(branch, method), this);
    deadline.set(ANSWER_LIMIT, this::timedOut);
    transmit(request, earlierVias);
    repeater.start(
        channel.t1(),
        () -> {
          if (flow()
              .filter(flow -> flow.transport() != Transport.UDP || shard.isDirect(flow))
              .isEmpty()) {
            transmit(request, earlierVias);
          }
        });
  }

  boolean isFinished() {
    return finished;
  }

  boolean hasHeardBack() {
    return heardBack;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // It does nothing once a response has come.
  void expectResponse(Duration within, BooleanSupplier isExcused) {
    shard.after(
        within,
        () -> {
          if (!finished && !heardBack && !isExcused.getAsBoolean()) {
            timedOut();
          }
        });
  }

  /** The request has gone on elsewhere, so no late answer is passed on. */
  void abandon() {
    abandoned = true;
  }

  void received(SipMessage response, Flow arrival) throws Refusal {
    Objects.requireNonNull(channel).admitResponse(arrival);
    int status = response.status();
    if (status < 100 || status > 699) {
      throw new Refusal(SipReason.MALFORMED_MESSAGE, "A response has no status from 100 to 699.");
    }
    if (finished && !heardBack && status < 200 && cancelWanted != null) {
      // It was given up on before a CANCEL could be sent.
      sendCancel(cancelWanted);
    }
    heardBack = true;
    if (isInvite() && status >= 300) {
      transmit(sibling("ACK", response.select("To")), List.of());
    }
    try {
      if (!finished) {
        advance(response);
      } else if (isInvite() && status / 100 == 2 && !abandoned) {
        late.respond(response);
      }
    } catch (ParseException e) {
      throw new Refusal(
          SipReason.MALFORMED_MESSAGE, "A response is malformed: " + e.getMessage() + ".");
    }
  }

  private void advance(SipMessage response) throws ParseException {
    if (response.status() > 100) {
      upwards.respond(response);
    }
    if (response.status() >= 200) {
      finish();
    } else if (isInvite()) {
      repeater.stop();
      boolean first = !proceeding;
      proceeding = true;
      if (cancelWanted == null) {
        deadline.set(RINGING_LIMIT, this::timedOut);
      } else if (first) {
        sendCancel(cancelWanted);
      }
    }
  }

  /** A CANCEL waits for a provisional response (RFC 3261 9.1). */
  void cancel(List<HeaderField> reasons) {
    if (isInvite() && !finished && cancelWanted == null) {
      cancelWanted = reasons;
      if (proceeding) {
        sendCancel(reasons);
      }
    }
  }

  private void sendCancel(List<HeaderField> reasons) {
    List<HeaderField> fields = new ArrayList<>(request.select("To"));
    fields.addAll(reasons);
    ClientTransaction cancel =
        new ClientTransaction(
            shard, sibling("CANCEL", fields), List.of(), response -> {}, response -> {});
    cancel.branch = branch;
    cancel.fellBack = fellBack;
    cancel.start(channel);
    if (!finished) {
      deadline.set(ANSWER_LIMIT, this::timedOut);
    }
  }

  /** The CANCEL or ACK that belongs to this INVITE (RFC 3261 9.1, 17.1.1.3). */
  private SipMessage sibling(String siblingMethod, List<HeaderField> own) {
    List<HeaderField> fields = new ArrayList<>(request.select("Route", "From", "Call-ID"));
    fields.addAll(own);
    fields.add(new HeaderField("CSeq", request.sequence() + " " + siblingMethod));
    fields.add(new HeaderField("Max-Forwards", "70"));
    return SipMessage.request(siblingMethod, request.requestUri(), fields, new byte[0]);
  }

  private Optional<Flow> flow() {
    Optional<Flow> current = Objects.requireNonNull(channel).flow();
    return fellBack ? current.flatMap(channel::fallback) : current;
  }

  private void transmit(SipMessage message, List<String> below) {
    PeerChannel way = Objects.requireNonNull(channel);
    Optional<Flow> flow = flow();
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
        shard.compressionOn(flow.get()).filter(it -> asksForSigcomp());
    List<String> vias = new ArrayList<>(below);
    vias.add(
        0,
        "SIP/2.0/"
            + flow.get().transport()
            + " "
            + Addresses.hostPort(way.sentBy())
            + ";branch="
            + branch
            + compression.map(it -> it.id().viaParameters()).orElse(""));
    shard.send(
        flow.get(),
        message.via(vias),
        compression.isPresent(),
        () -> {
          if (!fellBack) {
            fellBack = true;
            transmit(message, below);
          } else {
            giveUp(
                new Refusal(
                    SipReason.NEXT_HOP_UNREACHABLE, "The " + method + " could not be sent."));
          }
        });
  }

  private void timedOut() {
    cancel(List.of());
    giveUp(new Refusal(SipReason.NO_ANSWER, "The " + method + " got no final response."));
  }

  private void giveUp(Refusal refusal) {
    if (finished) {
      return;
    }
    shard.tell(channel == null ? request.requestUri() : channel.peer(), refusal);
    try {
      upwards.respond(Responses.to(request, refusal));
    } catch (ParseException e) {
      throw new IllegalStateException("a response of our own making is malformed", e);
    } finally {
      finish();
    }
  }

  private void finish() {
    finished = true;
    repeater.stop();
    if (channel != null) {
      channel.end();
    }
    String key = key(branch, method);
    if (isInvite()) {
      // Timers D and M: repeats of the final response must still be acknowledged or relayed.
      deadline.set(RetransmissionTimer.LINGER, () -> shard.clients.remove(key, this));
    } else {
      deadline.clear();
      if (shard.clients.remove(key, this)) {
        shard.asked.put(key, Objects.requireNonNull(channel), 0, System.nanoTime());
      }
    }
  }

  /** RFC 3486 4. */
  private boolean asksForSigcomp() {
    return nextHop().filter(uri -> SigcompPolicy.isAskedBy(uri.parameters())).isPresent();
  }

  private Optional<SipUri> nextHop() {
    return SipUri.parse(
        request.entries("Route").stream()
            .findFirst()
            .map(route -> NameAddress.parse(route).uri())
            .orElse(request.requestUri()));
  }

  private SipUri requireNextHop() throws Refusal {
    return nextHop()
        .orElseThrow(
            () -> new Refusal(SipReason.NEXT_HOP_UNREACHABLE, "The next hop is not a sip: URI."));
  }

  private boolean isInvite() {
    return method.equals("INVITE");
  }
}
