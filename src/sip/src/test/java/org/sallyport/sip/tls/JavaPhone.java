package org.sallyport.sip.tls;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.lang.ref.Reference;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManagerFactory;

/** Java's TLS client. It acts only when it is read from, so it can play a phone that is deaf. */
public final class JavaPhone {
  final Socket tcp = new Socket();
  final SSLSocket socket;

  public JavaPhone(TlsFixture bench, String protocol) throws Exception {
    this(bench, context(bench), protocol, 0);
  }

  JavaPhone(TlsFixture bench, SSLContext context, String protocol, int localPort)
      throws IOException {
    bench.own(tcp).setReuseAddress(true);
    tcp.setReceiveBufferSize(4096);
    tcp.setSoTimeout(10_000);
    tcp.setTcpNoDelay(true);
    tcp.bind(new InetSocketAddress(bench.address.getAddress(), localPort));
    tcp.connect(bench.address);
    socket =
        (SSLSocket)
            context
                .getSocketFactory()
                .createSocket(tcp, "localhost", bench.address.getPort(), true);
    // Java 17 closes an SSLSocket that is collected, as when a test keeps no hold of its phone.
    bench.own(() -> Reference.reachabilityFence(socket));
    socket.setEnabledProtocols(new String[] {protocol});
    socket.startHandshake();
  }

  static SSLContext context(TlsFixture bench) throws Exception {
    KeyStore trusted = KeyStore.getInstance("PKCS12");
    trusted.load(null, null);
    try (InputStream ca = Files.newInputStream(bench.ca())) {
      trusted.setCertificateEntry(
          "ca", CertificateFactory.getInstance("X.509").generateCertificate(ca));
    }
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(trusted);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(null, trust.getTrustManagers(), null);
    return context;
  }

  public void write(String text) throws IOException {
    socket.getOutputStream().write(text.getBytes(StandardCharsets.US_ASCII));
  }

  String read(int length) throws IOException {
    return new String(socket.getInputStream().readNBytes(length), StandardCharsets.US_ASCII);
  }

  public String readHead() throws IOException {
    StringBuilder head = new StringBuilder();
    while (head.indexOf("\r\n\r\n") < 0) {
      String octet = read(1);
      assertThat(octet).as("the connection closed after %s", head).isNotEmpty();
      head.append(octet);
    }
    return head.toString();
  }

  /** Leaves the port free for its next use. */
  void reset() throws IOException {
    tcp.setSoLinger(true, 0);
    tcp.close();
  }
}
