package org.sallyport.policy.n5;

import io.undertow.util.StatusCodes;
import java.nio.charset.StandardCharsets;

/** The parts of an HTTP request or response that N5 uses. */
sealed interface HttpMessage {
  String body();

  /** As HTTP/1.1 would spell it, which Wireshark can read without the connection's HPACK state. */
  byte[] octets();

  /**
   * @param contentType empty if there is no body
   */
  record Request(String method, String path, String contentType, String body)
      implements HttpMessage {
    @Override
    public byte[] octets() {
      return spell(method + " " + path + " HTTP/1.1\r\n", contentType, body);
    }
  }

  /**
   * @param location empty if there is none
   */
  record Response(int status, String location, String body) implements HttpMessage {
    @Override
    public byte[] octets() {
      return spell(
          "HTTP/1.1 "
              + status
              + " "
              + StatusCodes.getReason(status)
              + "\r\n"
              + (location.isEmpty() ? "" : "location: " + location + "\r\n"),
          "application/json",
          body);
    }
  }

  private static byte[] spell(String head, String contentType, String body) {
    int length = body.getBytes(StandardCharsets.UTF_8).length;
    String type = body.isEmpty() ? "" : "content-type: " + contentType + "\r\n";
    return (head + type + "content-length: " + length + "\r\n\r\n" + body)
        .getBytes(StandardCharsets.UTF_8);
  }
}
