package org.sallyport.container;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import javax.servlet.sip.SipServlet;
import javax.servlet.sip.SipServletRequest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sallyport.core.time.TimeSource;
import org.sallyport.sip.tls.JavaPhone;
import org.sallyport.sip.tls.TlsFixture;
import org.sallyport.sip.tls.TlsLimits;
import org.sallyport.sip.tls.TlsServer;
import org.sallyport.sip.transaction.SipThreads;

class ProxyOverTlsTest {
  private static final SipServlet PROXY =
      new SipServlet() {
        @Override
        protected void doRequest(SipServletRequest request) {
          ServletMessages.of(request).context().forward();
        }
      };

  @Test
  void aServletProxiesFromOneConnectionToAnother(@TempDir Path data) throws Exception {
    try (TlsFixture bench = new TlsFixture(data, TlsLimits.DEFAULT);
        SipThreads threads = new SipThreads(TimeSource.SYSTEM);
        SipNode node = new SipNode("tls", threads, PROXY, bench, (who, why) -> {})) {
      TlsServer server = bench.newServer();
      node.listenTls(bench.address, server);
      JavaPhone callee = new JavaPhone(bench, "TLSv1.2");
      bench.target = bench.session().flow();
      JavaPhone caller = new JavaPhone(bench, "TLSv1.3");
      caller.write(
          TlsFixture.options("proxied")
              .replace("example.org SIP", "example.org;transport=tls SIP")
              .replace("CSeq", "Contact: <sip:a@phone.invalid;transport=tls>\r\nCSeq"));
      String request = callee.readHead();
      assertThat(request).startsWith("OPTIONS sip:example.org;transport=tls");
      callee.write(request.replaceFirst("OPTIONS .*", "SIP/2.0 486 Busy Here"));
      assertThat(caller.readHead()).startsWith("SIP/2.0 486");
    }
  }
}
