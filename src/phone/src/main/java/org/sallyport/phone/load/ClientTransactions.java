package org.sallyport.phone.load;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.sallyport.phone.io.EventLoop;
import org.sallyport.phone.io.Flow;

/** The client transactions of all phones, with the timers of RFC 3261 17.1. On the loop only. */
final class ClientTransactions {
  private static final Duration T1 = Duration.ofMillis(500);
  private static final Duration T2 = Duration.ofSeconds(4);
  private static final Duration TIMEOUT = T1.multipliedBy(64);

  private final EventLoop loop;
  private final Map<String, Transaction> pending = new HashMap<>();
  private final SplittableRandom random = new SplittableRandom(new SecureRandom().nextLong());

  ClientTransactions(EventLoop loop) {
    this.loop = loop;
  }

  /** For tags and Call-IDs. It is unique, and need not be secret. */
  String token() {
    return HexFormat.of().toHexDigits(random.nextLong());
  }

  String branch() {
    return "z9hG4bK" + token();
  }

  /** The request line, Via and Max-Forwards. */
  static String requestHead(String method, String uri, PhoneChannel channel, String branch) {
    return (method + " " + uri + " SIP/2.0\r\n")
        + ("Via: SIP/2.0/" + channel.flow().transport() + " " + channel.reachableAt())
        + (";branch=" + branch + (channel.set() == null ? ";rport" : ""))
        + "\r\nMax-Forwards: 70\r\n";
  }

  /**
   * Sends the message until {@link #answered} is called with its key, or the key is used again.
   *
   * @param then gets the answer; or null once the attempt has been ended for want of one
   */
  Transaction start(
      String key,
      PhoneChannel channel,
      String message,
      LoadRun.Attempt attempt,
      Consumer<@Nullable UnparsedMessage> then) {
    Transaction transaction = new Transaction(key, channel, message, attempt, then);
    Transaction replaced = pending.put(key, transaction);
    if (replaced != null) {
      replaced.timer.cancel();
    }
    transaction.send(channel.flow().isStream() ? TIMEOUT : T1);
    return transaction;
  }

  boolean isPending(String key) {
    return pending.containsKey(key);
  }

  /** False if nothing waits for it. */
  boolean answered(String key, UnparsedMessage answer) {
    Transaction transaction = pending.get(key);
    if (transaction == null) {
      return false;
    }
    if (answer.status() / 100 == 1) {
      transaction.proceeding = true;
      transaction.provisional.accept(answer);
    } else {
      transaction.end(answer);
    }
    return true;
  }

  void failAll(String why) {
    List.copyOf(pending.values()).forEach(transaction -> transaction.fail(why));
  }

  /** One message that waits for its answer. */
  final class Transaction {
    private final String key;
    private final PhoneChannel channel;
    private final byte[] message;
    private final boolean invite;
    private final LoadRun.Attempt attempt;
    private final Consumer<@Nullable UnparsedMessage> then;
    private final EventLoop.Timer timer = loop.timer();
    private Consumer<UnparsedMessage> provisional = response -> {};
    private Duration left = TIMEOUT;
    private boolean proceeding;

    private Transaction(
        String key,
        PhoneChannel channel,
        String text,
        LoadRun.Attempt attempt,
        Consumer<@Nullable UnparsedMessage> then) {
      this.key = key;
      this.channel = channel;
      this.message = text.getBytes(StandardCharsets.ISO_8859_1);
      this.invite = text.startsWith("INVITE ");
      this.attempt = attempt;
      this.then = then;
    }

    void onProvisional(Consumer<UnparsedMessage> listener) {
      provisional = listener;
    }

    boolean uses(Flow flow) {
      return channel.flow().equals(flow);
    }

    void fail(String why) {
      if (pending.containsKey(key)) {
        attempt.failed(why);
        end(null);
      }
    }

    private void send(Duration interval) {
      Duration wait = interval.compareTo(left) < 0 ? interval : left;
      left = left.minus(wait);
      timer.set(wait, () -> retransmit(interval.multipliedBy(2)));
      try {
        channel.send(message);
      } catch (IOException e) {
        fail("a message could not be sent");
      }
    }

    private void retransmit(Duration doubled) {
      if (left.isZero()) {
        attempt.timedOut();
        end(null);
      } else if (invite && proceeding) {
        timer.set(left, () -> retransmit(doubled));
        left = Duration.ZERO;
      } else {
        attempt.retransmitted();
        send(!invite && (proceeding || doubled.compareTo(T2) > 0) ? T2 : doubled);
      }
    }

    private void end(@Nullable UnparsedMessage answer) {
      pending.remove(key);
      timer.cancel();
      then.accept(answer);
    }
  }
}
