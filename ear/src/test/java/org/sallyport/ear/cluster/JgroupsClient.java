package org.sallyport.ear.cluster;

import java.io.ByteArrayInputStream;
import java.security.KeyStore;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManagerFactory;
import org.sallyport.ear.lab.Machine;
import org.sallyport.sipapp.lab.Lab;

/** Knocks at a node's JGroups port with a given key. */
final class JgroupsClient {
  private JgroupsClient() {}

  static SSLSocket connect(Machine node, byte[] own, byte[] trusted) throws Exception {
    KeyManagerFactory keys = KeyManagerFactory.getInstance("SunX509");
    keys.init(store(own), "cluster".toCharArray());
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(store(trusted));
    SSLContext context = SSLContext.getInstance("TLSv1.3");
    context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
    SSLSocket socket = (SSLSocket) context.getSocketFactory().createSocket(node.core(), 7600);
    socket.setSoTimeout((int) Lab.PATIENCE.toMillis());
    return socket;
  }

  private static KeyStore store(byte[] file) throws Exception {
    KeyStore store = KeyStore.getInstance("PKCS12");
    store.load(new ByteArrayInputStream(file), "cluster".toCharArray());
    return store;
  }
}
