package org.sallyport.tls;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.SocketProtection;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;

/**
 * Mutual TLS 1.3 for SIP and Cx between the nodes of a cluster, which carry CK and IK (TS 33.203
 * 6.1.1, TS 33.210). Both ends know by the addresses that a connection needs it, so it has no port
 * of its own.
 */
public final class NodeTls implements SocketProtection {
  /** Outside a cluster. */
  public static final NodeTls NONE = new NodeTls(Settings.of(Map.of()), null);

  private static final int HANDSHAKE_MILLIS = 5000;

  private final Settings settings;
  private final @Nullable SSLContext context;

  private NodeTls(Settings settings, @Nullable SSLContext context) {
    this.settings = settings;
    this.context = context;
  }

  /**
   * @param secret what all nodes share
   */
  public static NodeTls of(Settings settings, Supplier<byte[]> secret) {
    if (!settings.isClustered()) {
      return NONE;
    }
    try {
      NodeKeys keys = new NodeKeys(secret.get());
      KeyManagerFactory own = KeyManagerFactory.getInstance("SunX509");
      own.init(
          keys.own(settings.get(SettingKeys.CORE_ADDRESS)), NodeKeys.STORE_PASSWORD.toCharArray());
      TrustManagerFactory named = TrustManagerFactory.getInstance("SunX509");
      named.init(keys.named(settings.get(SettingKeys.CLUSTER)));
      SSLContext context = SSLContext.getInstance("TLSv1.3");
      context.init(own.getKeyManagers(), named.getTrustManagers(), null);
      return new NodeTls(settings, context);
    } catch (IOException | GeneralSecurityException e) {
      throw new IllegalStateException(
          "This Java cannot make Ed25519 keys, which a cluster needs.", e);
    }
  }

  /** Empty unless the connection is between two nodes. */
  public Optional<SSLEngine> engine(Flow flow, boolean isAccepted) {
    if (context == null || !isBetweenNodes(flow.local(), flow.remote(), isAccepted)) {
      return Optional.empty();
    }
    SSLEngine engine = context.createSSLEngine();
    engine.setUseClientMode(!isAccepted);
    engine.setSSLParameters(parameters());
    return Optional.of(engine);
  }

  @Override
  public Socket over(Socket connected, boolean isAccepted) throws IOException {
    InetSocketAddress local =
        new InetSocketAddress(connected.getLocalAddress(), connected.getLocalPort());
    InetSocketAddress remote =
        new InetSocketAddress(connected.getInetAddress(), connected.getPort());
    if (context == null || !isBetweenNodes(local, remote, isAccepted)) {
      return connected;
    }
    SSLSocket socket =
        (SSLSocket)
            context.getSocketFactory().createSocket(connected, null, remote.getPort(), true);
    socket.setUseClientMode(!isAccepted);
    socket.setSSLParameters(parameters());
    socket.setSoTimeout(HANDSHAKE_MILLIS);
    try {
      socket.startHandshake();
    } catch (SSLException e) {
      throw new IOException(unproven(remote.getAddress()), e);
    }
    socket.setSoTimeout(0);
    return socket;
  }

  /** For a handshake that has failed. */
  public static String unproven(InetAddress peer) {
    return Addresses.text(peer)
        + " is a node's address, but has not proved by TLS that it holds the cluster's vault.key";
  }

  private boolean isBetweenNodes(
      InetSocketAddress local, InetSocketAddress remote, boolean isAccepted) {
    int serverPort = (isAccepted ? local : remote).getPort();
    return settings.isNode(local.getAddress())
        && settings.isNode(remote.getAddress())
        && !local.getAddress().equals(remote.getAddress())
        && Stream.of(
                SettingKeys.PCSCF_PORT,
                SettingKeys.ICSCF_PORT,
                SettingKeys.SCSCF_PORT,
                SettingKeys.HSS_PORT)
            .anyMatch(port -> settings.get(port) == serverPort);
  }

  private static SSLParameters parameters() {
    SSLParameters parameters =
        new SSLParameters(new String[] {"TLS_AES_128_GCM_SHA256"}, new String[] {"TLSv1.3"});
    parameters.setNeedClientAuth(true);
    return parameters;
  }
}
