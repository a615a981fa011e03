package org.sallyport.phone.load;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.esp.Side;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.core.settings.BackendChoice;
import org.sallyport.ipsec.Ipsec;
import org.sallyport.ipsec.IpsecBackends;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.ipsec.IpsecOptions;
import org.sallyport.phone.io.EventLoop;
import org.sallyport.phone.io.Flow;
import org.sallyport.phone.io.Sockets;
import org.sallyport.phone.tls.TlsOptions;

/**
 * Many simulated phones on one thread, as an open-loop load. They need CAP_NET_RAW, and a network
 * namespace in which the population's addresses are local. They never act by themselves: no
 * refresh, and no new try after Retry-After.
 *
 * <pre>{@code
 * try (Crowd crowd = Crowd.open(population, pcscf, LoadAccess.UDP)) {
 *   Report report = crowd.all().run(Activity.REGISTER, 300, 9000);
 * }
 * }</pre>
 */
public final class Crowd implements AutoCloseable {
  /** How many late attempts begin before responses are read. */
  private static final int BURST = 64;

  /** A storm leaves in small batches: waking for each would take CPU that the core needs. */
  private static final long STORM_TICK_NANOS = 4_500_000;

  private final EventLoop loop = new EventLoop(() -> Instant.EPOCH.plusNanos(System.nanoTime()));
  private final Sockets sockets = new Sockets(loop, new SecureRandom());
  private final @Nullable PhoneState[] phones;
  private final @Nullable Ipsec underTcp;
  private final RawSocketTransport rawSockets;
  private final CrowdContext context;
  private final CallsAndMessages callsAndMessages;
  private final int firstOffer = new SecureRandom().nextInt(1 << 16);
  private boolean closed;

  private Crowd(
      Population population, InetSocketAddress pcscf, LoadAccess access, @Nullable TlsOptions tls)
      throws IOException, IpsecException {
    phones = new PhoneState[population.size()];
    underTcp =
        access == LoadAccess.TCP
            ? IpsecBackends.open(new IpsecOptions(BackendChoice.AUTO, Side.UE, null))
            : null;
    rawSockets = new RawSocketTransport(loop, pcscf.getAddress(), this::onPacket);
    PhoneChannels channels = new PhoneChannels(pcscf, rawSockets, sockets, underTcp, tls);
    context =
        new CrowdContext(
            population, population.domain(), access, channels, new ClientTransactions(loop));
    callsAndMessages = new CallsAndMessages(context);
    sockets.deliverTo(new Streams());
    rawSockets.start();
  }

  /**
   * @param pcscf the P-CSCF's unprotected port
   */
  public static Crowd open(Population population, InetSocketAddress pcscf, LoadAccess access)
      throws IOException, IpsecException {
    if (access == LoadAccess.TLS) {
      throw new IllegalArgumentException("phones on TLS need its options");
    }
    return new Crowd(population, pcscf, access, null);
  }

  public static Crowd onTls(Population population, InetSocketAddress pcscf, TlsOptions tls)
      throws IOException, IpsecException {
    return new Crowd(population, pcscf, LoadAccess.TLS, tls);
  }

  public Group all() {
    return group(0, phones.length);
  }

  /** The phones from that index of the population on. */
  public Group group(int first, int size) {
    return new Group(this, Objects.checkFromIndexSize(first, size, phones.length), size);
  }

  /** Switches the phones off, without a message. Attempts under way fail. */
  @Override
  public void close() {
    loop.run(
        () -> {
          closed = true;
          context.transactions().failAll("the crowd was closed");
          sockets.closeAll();
        });
    rawSockets.close();
    loop.close();
    if (underTcp != null) {
      underTcp.close();
    }
  }

  CompletableFuture<Report> offer(Group group, Activity activity, double rate, int count) {
    if (!Double.isFinite(rate) || rate <= 0 || count < 1) {
      throw new IllegalArgumentException("a load needs a rate and a count above zero");
    }
    if (context.access().isStream() && activity.isTalk()) {
      throw new IllegalArgumentException("phones on TCP and TLS only register");
    }
    return loop.call(
        () -> {
          LoadRun loadRun = new LoadRun(rate, count, group::countCompleted);
          pace(loadRun, loop.timer(), attempt -> begin(group, activity, attempt));
          return loadRun.report();
        });
  }

  int registered(int first, int size) {
    return loop.call(
        () ->
            (int)
                IntStream.range(first, first + size)
                    .filter(index -> phones[index] != null && phone(index).isRegistered())
                    .count());
  }

  PhoneState phone(int index) {
    PhoneState phone = phones[index];
    if (phone == null) {
      phone = new PhoneState(context.population(), index);
      phone.offers = firstOffer;
      phones[index] = phone;
    }
    return phone;
  }

  private void pace(LoadRun loadRun, EventLoop.Timer timer, Consumer<LoadRun.Attempt> begin) {
    for (int i = 0; i < BURST && loadRun.hasNext() && loadRun.nanosToNext() <= 0; i++) {
      begin.accept(loadRun.next());
    }
    if (loadRun.hasNext()) {
      // Never at once: the loop would run the timer again before it looks at any answer.
      long least = loadRun.isStorm() && loadRun.nanosToNext() > 0 ? STORM_TICK_NANOS : 200_000;
      Duration wait = Duration.ofNanos(Math.max(loadRun.nanosToNext(), least));
      timer.set(wait, () -> pace(loadRun, timer, begin));
    }
  }

  private void begin(Group group, Activity activity, LoadRun.Attempt attempt) {
    PhoneState phone = closed ? null : group.next(activity);
    if (phone == null) {
      attempt.failed("no phone was free");
    } else if (activity == Activity.MESSAGE) {
      callsAndMessages.message(phone, Objects.requireNonNull(group.next(activity)), attempt);
    } else if (activity.isTalk()) {
      callsAndMessages.call(phone, Objects.requireNonNull(group.next(activity)), activity, attempt);
    } else {
      RegisterAttempt.begin(context, phone, activity, attempt);
    }
  }

  private @Nullable PhoneState at(InetAddress address) {
    int index = context.population().indexOf(address);
    return closed || index < 0 || index >= phones.length ? null : phones[index];
  }

  private void onPacket(InetAddress address, boolean esp, byte[] packet) {
    PhoneState phone = at(address);
    if (phone == null) {
      return;
    }
    if (!esp) {
      int length = packet.length - RawSocketTransport.UDP_HEADER;
      take(
          phone,
          context.channels().clear(address),
          new UnparsedMessage(packet, RawSocketTransport.UDP_HEADER, length));
    } else if (phone.registering == null
        || !receivedOn(phone.registering.channel(), phone, packet)) {
      if (phone.binding != null) {
        receivedOn(phone.binding.channel(), phone, packet);
      }
    }
  }

  private boolean receivedOn(PhoneChannel channel, PhoneState phone, byte[] esp) {
    UnparsedMessage message = channel.open(esp);
    if (message != null) {
      take(phone, channel, message);
    }
    return message != null;
  }

  private void take(PhoneState phone, PhoneChannel channel, UnparsedMessage message) {
    // Of what comes in clear to a phone that uses IPsec, only a challenge or a refusal counts.
    boolean exposed =
        context.access().mechanism() == AccessMechanism.IPSEC && channel.set() == null;
    if (exposed && message.status() < 300) {
      return;
    }
    // A CANCEL has its INVITE's branch, and nothing waits for the response to it.
    if (message.status() != 0 && message.header("CSeq").endsWith("CANCEL")) {
      return;
    }
    if (message.status() == 0 || !context.transactions().answered(message.branch(), message)) {
      callsAndMessages.received(phone, channel, message);
    }
  }

  /** Receives from the TCP and TLS connections. */
  private final class Streams implements Sockets.Receiver {
    @Override
    public void received(Flow flow, byte[] bytes, OptionalInt compressed) {
      UnparsedMessage message = new UnparsedMessage(bytes, 0, bytes.length);
      if (message.status() != 0) {
        context.transactions().answered(message.branch(), message);
      }
    }

    @Override
    public void undeliverable(Flow flow, String why) {
      PhoneState phone = at(flow.local().getAddress());
      if (phone != null && phone.registering != null) {
        phone.registering.lost(flow, why);
      }
    }
  }
}
