package org.sallyport.ear.web;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Optional;
import org.sallyport.sipapp.lab.EarlyIms;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.Tls;
import org.sallyport.tls.CertificateProblem;
import org.sallyport.tls.TrustedCas;

/** The lab's server as another machine reaches it: over HTTPS, trusting only the lab CA. */
final class Web {
  /** For {@link LabTest}. */
  static final String SETTINGS = EarlyIms.WITH_ALL + " web-listen=10.44.0.1";

  /** For {@link Order}. The classes with those settings run first, while there is no subscriber. */
  static final int FIRST = 1;

  static final URI ROOT = URI.create("https://10.44.0.1:8443/");

  private static HttpClient client;

  private Web() {}

  static URI page() {
    return ROOT.resolve("sallyport/");
  }

  /** The lab has moved WildFly's own listener off loopback, for the commands. */
  static URI pageInClear() {
    return URI.create(access("url")).resolve("..");
  }

  static String token() {
    return "Bearer " + access("token");
  }

  /**
   * @param request such as {@code GET status}
   * @param authorization empty for none
   */
  static HttpResponse<String> call(String request, String authorization, String... headers)
      throws IOException, InterruptedException {
    String[] parts = request.split(" ");
    HttpRequest.Builder builder =
        HttpRequest.newBuilder(URI.create(page() + "api/" + parts[1]))
            .timeout(Lab.PATIENCE)
            .method(parts[0], HttpRequest.BodyPublishers.noBody());
    if (!authorization.isEmpty()) {
      builder.header("Authorization", authorization);
    }
    if (headers.length > 0) {
      builder.headers(headers);
    }
    return client().send(builder.build(), HttpResponse.BodyHandlers.ofString());
  }

  /** With the commands' token, and this body. */
  static HttpResponse<String> send(String method, String path, String body)
      throws IOException, InterruptedException {
    return client()
        .send(
            HttpRequest.newBuilder(URI.create(page() + "api/" + path))
                .timeout(Lab.PATIENCE)
                .header("Authorization", token())
                .method(method, HttpRequest.BodyPublishers.ofString(body))
                .build(),
            HttpResponse.BodyHandlers.ofString());
  }

  private static synchronized HttpClient client() throws IOException {
    if (client == null) {
      try {
        client =
            HttpClient.newBuilder()
                .version(HttpClient.Version.HTTP_1_1)
                .sslContext(TrustedCas.context(Optional.of(Tls.CA)))
                .build();
      } catch (CertificateProblem e) {
        throw new IOException(e);
      }
    }
    return client;
  }

  static List<String> log(String name) {
    return Lab.read(Lab.LOG.resolveSibling(name)).lines().toList();
  }

  private static String access(String name) {
    return Lab.read(Lab.DATA.resolve("api-access"))
        .replaceFirst("(?ms).*^" + name + "=(\\S+).*", "$1");
  }
}
