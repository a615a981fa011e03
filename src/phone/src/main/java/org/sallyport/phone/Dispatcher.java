package org.sallyport.phone;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.sallyport.phone.sip.Dialog;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.phone.transaction.ServerTransaction;
import org.sallyport.phone.transaction.Transactions;

/**
 * Hands each request from the network to the part of the phone that it is for. On the loop only.
 */
final class Dispatcher implements Transactions.User {

  final Inbox<IncomingCall> incomingCalls;
  final Inbox<SipMessage> messages;
  final Inbox<ServerTransaction> held;
  final ShortMessages sms;
  private final UserAgent agent;
  private final RegSubscription subscription;
  private final List<Call> calls = new ArrayList<>();
  private Predicate<SipMessage> holdBack = request -> false;
  private Consumer<IncomingCall> callHandler;

  Dispatcher(UserAgent agent, RegSubscription subscription) {
    this.agent = agent;
    this.subscription = subscription;
    int capacity = Math.max(1, agent.config.history);
    this.incomingCalls = new Inbox<>(capacity);
    this.messages = new Inbox<>(capacity);
    this.held = new Inbox<>(capacity);
    this.sms = new ShortMessages(agent, capacity);
    this.callHandler = incomingCalls::add;
  }

  void holdBack(Predicate<SipMessage> which) {
    holdBack = which;
  }

  void onCall(Consumer<IncomingCall> handler) {
    callHandler = handler;
  }

  <C extends Call> C track(C call) {
    calls.removeIf(old -> old.ended.isDone());
    calls.add(call);
    return call;
  }

  List<Call> calls() {
    return calls.stream().filter(call -> !call.ended.isDone()).toList();
  }

  @Override
  public void request(ServerTransaction transaction) {
    if (holdBack.test(transaction.request())) {
      held.add(transaction);
    } else {
      dispatch(transaction);
    }
  }

  void dispatch(ServerTransaction transaction) {
    SipMessage request = transaction.request();
    List<String> unsupported =
        request.values("Require").stream().filter(tag -> !supports(tag)).toList();
    if (!unsupported.isEmpty() && !request.isRequest("CANCEL")) {
      transaction.respond(request.response(420).plus("Unsupported", String.join(",", unsupported)));
      return;
    }
    switch (request.method()) {
      case "CANCEL" -> cancel(transaction);
      case "NOTIFY" -> subscription.notified(transaction);
      case "MESSAGE" -> {
        transaction.respond(200);
        if (!sms.take(request)) {
          messages.add(request);
        }
      }
      case "INVITE" -> {
        if (request.toTag().isEmpty()) {
          IncomingCall call = track(new IncomingCall(agent, transaction));
          call.whenReady(() -> callHandler.accept(call));
        } else {
          inDialog(transaction);
        }
      }
      case "BYE", "PRACK", "UPDATE" -> inDialog(transaction);
      default ->
          transaction.respond(
              request
                  .response(request.isRequest("OPTIONS") ? 200 : 405)
                  .plus("Allow", UserAgent.ALLOW));
    }
  }

  private boolean supports(String extension) {
    return switch (extension) {
      case "100rel", "sec-agree" -> true;
      case "precondition" -> agent.config.preconditions;
      case "timer" -> agent.config.sessionExpires.isPresent();
      default -> false;
    };
  }

  private void cancel(ServerTransaction cancel) {
    ServerTransaction invite = agent.transactions.inviteOf(cancel.request()).orElse(null);
    if (invite == null) {
      cancel.respond(481);
      return;
    }
    cancel.respond(cancel.request().response(200).withToTag(invite.tag()));
    for (Call call : calls()) {
      if (call instanceof IncomingCall incoming && incoming.began(invite)) {
        incoming.refuse(487, "the caller cancelled");
      }
    }
    invite.respond(487);
  }

  private void inDialog(ServerTransaction transaction) {
    for (Call call : calls()) {
      Optional<Dialog> dialog = call.dialogOf(transaction.request());
      if (dialog.isPresent()) {
        if (dialog.get().advance(transaction.request())) {
          call.handle(transaction, dialog.get());
        } else {
          transaction.respond(500);
        }
        return;
      }
    }
    transaction.respond(481);
  }

  @Override
  public void ack(SipMessage ack) {
    calls().stream()
        .filter(call -> call.dialogOf(ack).isPresent())
        .forEach(call -> call.acknowledged(ack));
  }

  @Override
  public boolean isEmergency(SipMessage message) {
    return calls.stream()
        .anyMatch(call -> call.isInClear() && call.invite().callId().equals(message.callId()));
  }
}
