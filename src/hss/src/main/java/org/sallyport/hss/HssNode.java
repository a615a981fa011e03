package org.sallyport.hss;

import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.security.SecureRandom;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.SocketProtection;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.reason.Reason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.CxKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.Ppr;
import org.sallyport.cx.Rtr;
import org.sallyport.cx.diameter.CxServer;
import org.sallyport.diameter.DiameterIdentity;
import org.sallyport.hss.bearer.BearerLossRtrSender;
import org.sallyport.hss.bearer.Bearers;
import org.sallyport.hss.radius.Accounting;
import org.sallyport.hss.radius.AccountingServer;
import org.sallyport.hss.store.ScscfAssignment;
import org.sallyport.hss.store.SubscriberStore;

/** The HSS on the network: Cx, and accounting where that is set up. It needs no container. */
final class HssNode implements AutoCloseable {
  private enum Drop implements Reason {
    CX_UNKNOWN_PEER;

    @Override
    public int status() {
      return 0;
    }
  }

  private static final Logger LOG = System.getLogger(HssNode.class.getName());

  private final CompletableFuture<CxServer> cx = new CompletableFuture<>();
  private final Deque<Runnable> closers = new ArrayDeque<>();

  private HssNode() {}

  /**
   * @throws IOException with a sentence for the operator, if a port cannot be had
   */
  static HssNode start(
      Settings settings,
      SubscriberStore store,
      Journal journal,
      Predicate<DiameterIdentity> sharesDisk,
      SocketProtection betweenNodes)
      throws IOException {
    HssNode node = new HssNode();
    try {
      node.open(settings, store, journal, sharesDisk, betweenNodes);
    } catch (IOException | RuntimeException e) {
      node.close();
      throw e;
    }
    return node;
  }

  CxServer cx() {
    return cx.join();
  }

  /** Sends an RTR once. */
  @SuppressWarnings("FutureReturnValueIgnored") // A failure is logged.
  void terminate(ScscfAssignment scscf, Rtr request) {
    cx.thenCompose(server -> server.registrationTermination(scscf.node(), request))
        .whenComplete(
            (result, failure) -> {
              if (failure != null || !result.isSuccess()) {
                Object why = failure == null ? result : failure.getMessage();
                LOG.log(
                    Level.WARNING,
                    () -> request.impi() + " may stay registered until it refreshes: " + why);
              }
            });
  }

  CompletableFuture<CxResult> push(ScscfAssignment scscf, Ppr request) {
    return cx.thenCompose(server -> server.pushProfile(scscf.node(), request));
  }

  @Override
  public void close() {
    while (!closers.isEmpty()) {
      closers.pop().run();
    }
  }

  private void open(
      Settings settings,
      SubscriberStore store,
      Journal journal,
      Predicate<DiameterIdentity> sharesDisk,
      SocketProtection betweenNodes)
      throws IOException {
    CxServer server =
        CxServer.start(
            CxServer.Options.of(settings).protectedBy(betweenNodes),
            new DatabaseFailureHandler(
                new Hss(
                    store,
                    new Authentication(
                        store, new SecureRandom(), settings.get(CxKeys.CLEAR_SEPARATION_BIT)),
                    this::terminate,
                    sharesDisk)),
            source ->
                journal.refused(
                    Addresses.text(source),
                    new Refusal(
                        Drop.CX_UNKNOWN_PEER,
                        "It connected to the HSS, but is not in core-peers.")));
    closers.push(server::close);
    server.reportTo(journal);
    cx.complete(server);
    BearerLossRtrSender rtrSender =
        new BearerLossRtrSender(
            store, server::registrationTermination, BearerLossRtrSender.Timing.DEFAULT);
    closers.push(rtrSender::close);
    Optional<AccountingServer.Options> radius = AccountingServer.Options.of(settings);
    if (radius.isPresent()) {
      Accounting accounting = new Accounting(new Bearers(store, rtrSender), settings, journal);
      closers.push(
          AccountingServer.start(radius.get(), accounting, journal, InstantSource.system())::close);
    }
  }
}
