package org.sallyport.cx.diameter;

import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.sallyport.core.net.PeerStatus;
import org.sallyport.cx.Cx;
import org.sallyport.cx.Lia;
import org.sallyport.cx.Lir;
import org.sallyport.cx.Maa;
import org.sallyport.cx.Mar;
import org.sallyport.cx.Saa;
import org.sallyport.cx.Sar;
import org.sallyport.cx.Uaa;
import org.sallyport.cx.Uar;
import org.sallyport.diameter.PeerPool;

/** Connections to the nodes of one HSS. A request goes to the first that is there. */
public final class CxPool implements Cx, AutoCloseable {
  private final PeerPool<CxClient> pool;

  public CxPool(Function<InetSocketAddress, CxClient> connect) {
    this.pool = new PeerPool<>(connect, "No node of the cluster serves as hss.");
  }

  /** Uses these nodes, best first. Those that were named before come after them. */
  public void prefer(List<InetSocketAddress> nodes) {
    pool.prefer(nodes);
  }

  @Override
  public CompletableFuture<Uaa> userAuthorization(Uar request) {
    return pool.send(hss -> hss.userAuthorization(request));
  }

  @Override
  public CompletableFuture<Maa> multimediaAuth(Mar request) {
    return pool.send(hss -> hss.multimediaAuth(request));
  }

  @Override
  public CompletableFuture<Saa> serverAssignment(Sar request) {
    return pool.send(hss -> hss.serverAssignment(request));
  }

  @Override
  public CompletableFuture<Lia> locationInfo(Lir request) {
    return pool.send(hss -> hss.locationInfo(request));
  }

  @Override
  public boolean isConnected() {
    return pool.isConnected();
  }

  /** Of each node, best first. */
  public List<PeerStatus> status() {
    return pool.status();
  }

  @Override
  public void close() {
    pool.close();
  }
}
