package org.sallyport.hss.radius;

import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Prefix;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.AccountingKeys;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.settings.SharedSecret;
import org.sallyport.state.store.Unavailable;

/** The accounting port. One worker records the requests, in the order of their arrival. */
public final class AccountingServer implements AutoCloseable {
  /**
   * @param clients who may send
   * @param timestamps whether each request must bear a recent Event-Timestamp
   */
  public record Options(
      List<InetSocketAddress> addresses,
      List<Prefix> clients,
      SharedSecret secret,
      boolean timestamps) {
    /** Empty unless accounting is set up. */
    public static Optional<Options> of(Settings settings) {
      List<InetSocketAddress> addresses =
          settings.accountingAddresses().stream()
              .map(address -> new InetSocketAddress(address, settings.get(SettingKeys.RADIUS_PORT)))
              .toList();
      return settings
          .get(SettingKeys.RADIUS_SECRET)
          .filter(secret -> settings.takesAccounting())
          .map(
              secret ->
                  new Options(
                      addresses,
                      settings.get(SettingKeys.RADIUS_CLIENTS),
                      secret,
                      settings.get(AccountingKeys.RADIUS_TIMESTAMPS)));
    }
  }

  private static final Logger LOG = System.getLogger(AccountingServer.class.getName());
  private static final int QUEUE = 1024;
  private static final int STOP_SECONDS = 5;

  private final Options options;
  private final Accounting accounting;
  private final Journal journal;
  private final RecentRequests recent;
  private final ReplayWindow window;
  private final List<DatagramSocket> sockets = new ArrayList<>();
  private final BlockingQueue<Runnable> waiting = new ArrayBlockingQueue<>(QUEUE);
  private final ExecutorService worker =
      new ThreadPoolExecutor(
          1, 1, 0, TimeUnit.SECONDS, waiting, work -> new Thread(work, "radius-worker"));

  private AccountingServer(
      Options options, Accounting accounting, Journal journal, InstantSource clock) {
    this.options = options;
    this.accounting = accounting;
    this.journal = journal;
    this.recent = new RecentRequests(clock, options.timestamps());
    this.window = new ReplayWindow(clock);
  }

  /**
   * @throws IOException with a sentence for the operator, if a port cannot be had
   */
  public static AccountingServer start(
      Options options, Accounting accounting, Journal journal, InstantSource clock)
      throws IOException {
    AccountingServer server = new AccountingServer(options, accounting, journal, clock);
    for (InetSocketAddress address : options.addresses()) {
      try {
        server.sockets.add(new DatagramSocket(address));
      } catch (IOException e) {
        server.close();
        throw new IOException(
            "The HSS cannot take accounting on "
                + Addresses.hostPort(address)
                + " ("
                + e.getMessage()
                + "). Stop what uses that port, or change radius-port.",
            e);
      }
    }
    server.sockets.forEach(
        socket -> new Thread(() -> server.read(socket), "radius-reader").start());
    return server;
  }

  /** That of the first address. */
  public int port() {
    return sockets.get(0).getLocalPort();
  }

  /** The gateway will retransmit queued requests. The running one is not interrupted. */
  @Override
  public void close() {
    worker.shutdown();
    waiting.clear();
    try {
      worker.awaitTermination(STOP_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    sockets.forEach(DatagramSocket::close);
  }

  private void read(DatagramSocket socket) {
    byte[] buffer = new byte[AccountingRequest.MAX_LENGTH];
    while (!socket.isClosed()) {
      DatagramPacket packet = new DatagramPacket(buffer, buffer.length);
      try {
        socket.receive(packet);
        admit(
            socket,
            (InetSocketAddress) packet.getSocketAddress(),
            Arrays.copyOf(buffer, packet.getLength()));
      } catch (Refusal refusal) {
        journal.refused(Addresses.text(packet.getAddress()), refusal);
      } catch (IOException e) {
        LOG.log(Level.DEBUG, () -> "No accounting was received: " + e);
      } catch (RuntimeException e) {
        LOG.log(Level.ERROR, "An accounting request could not be handled.", e);
      }
    }
  }

  private void admit(DatagramSocket socket, InetSocketAddress source, byte[] datagram)
      throws Refusal {
    if (options.clients().stream().noneMatch(range -> range.contains(source.getAddress()))) {
      throw new Refusal(
          RadiusReason.RADIUS_UNKNOWN_CLIENT, "It sent accounting, but is not in radius-clients.");
    }
    AccountingRequest request =
        AccountingRequest.decode(datagram, source.getAddress(), options.secret());
    if (options.timestamps()) {
      window.admit(request.sent());
    }
    RecentRequests.Key key = new RecentRequests.Key(source, request.authenticator());
    RecentRequests.State state = recent.arrive(key);
    if (state == RecentRequests.State.CONFIRMED) {
      confirm(socket, key, request);
    } else if (state == RecentRequests.State.NEW) {
      try {
        worker.execute(() -> record(socket, key, request));
      } catch (RejectedExecutionException e) {
        recent.forget(key);
        throw new Refusal(
            RadiusReason.RADIUS_OVERLOAD, "Too many accounting requests are waiting.");
      }
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Neither the wait nor the answer fails.
  private void record(DatagramSocket socket, RecentRequests.Key key, AccountingRequest request) {
    try {
      accounting.record(request).thenRun(() -> confirm(socket, key, request));
    } catch (Refusal refusal) {
      drop(key, refusal);
    } catch (Unavailable away) {
      drop(key, new Refusal(RadiusReason.RADIUS_NOT_STORED, away.sentence()));
    } catch (RuntimeException e) {
      LOG.log(Level.ERROR, "An accounting request could not be stored.", e);
      drop(key, new Refusal(RadiusReason.RADIUS_NOT_STORED, "The database failed; see the log."));
    }
  }

  private void drop(RecentRequests.Key key, Refusal refusal) {
    recent.forget(key);
    journal.refused(Addresses.text(key.source().getAddress()), refusal);
  }

  private void confirm(DatagramSocket socket, RecentRequests.Key key, AccountingRequest request) {
    recent.confirm(key);
    byte[] response = request.response(options.secret());
    try {
      socket.send(new DatagramPacket(response, response.length, key.source()));
    } catch (IOException e) {
      LOG.log(Level.DEBUG, () -> "An Accounting-Response was not sent: " + e);
    }
  }
}
