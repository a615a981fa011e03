package org.sallyport.ear.web;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import org.sallyport.sipapp.lab.Lab;

/** Plain HTTP to the lab's server. */
final class Web {
  private static final HttpClient CLIENT =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  private Web() {}

  static URI page() {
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
        HttpRequest.newBuilder(URI.create(access("url") + parts[1]))
            .timeout(Lab.PATIENCE)
            .method(parts[0], HttpRequest.BodyPublishers.noBody());
    if (!authorization.isEmpty()) {
      builder.header("Authorization", authorization);
    }
    if (headers.length > 0) {
      builder.headers(headers);
    }
    return CLIENT.send(builder.build(), HttpResponse.BodyHandlers.ofString());
  }

  static List<String> log(String name) {
    return Lab.read(Lab.LOG.resolveSibling(name)).lines().toList();
  }

  private static String access(String name) {
    return Lab.read(Lab.DATA.resolve("api-access"))
        .replaceFirst("(?ms).*^" + name + "=(\\S+).*", "$1");
  }
}
