package org.sallyport.cli.api;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Properties;
import org.sallyport.api.ApiError;
import org.sallyport.api.Json;
import org.sallyport.cli.Failure;

/** Authenticated HTTP to the server that runs on a data directory. */
final class ApiConnection {
  private static final int CONNECT_MILLIS = 5_000;
  private static final int ANSWER_MILLIS = 600_000;

  private final Path data;

  ApiConnection(Path data) {
    this.data = data.toAbsolutePath().normalize();
  }

  boolean isThere() {
    try {
      access();
      return true;
    } catch (Failure absent) {
      return false;
    }
  }

  <T> T call(String method, String path, byte[] body, Class<T> answer) {
    return json(fetch(method, path, "application/json", body), answer, HttpURLConnection.HTTP_OK);
  }

  /** The answer's body, which is of that media type. */
  byte[] fetch(String method, String path, String type, byte[] body) {
    Properties access = access();
    String url = access.getProperty("url");
    try {
      HttpURLConnection http =
          (HttpURLConnection) URI.create(url + path).toURL().openConnection(Proxy.NO_PROXY);
      http.setRequestMethod(method);
      http.setInstanceFollowRedirects(false);
      http.setConnectTimeout(CONNECT_MILLIS);
      http.setReadTimeout(ANSWER_MILLIS);
      http.setRequestProperty("Authorization", "Bearer " + access.getProperty("token"));
      http.setRequestProperty("Accept", type);
      if (method.equals("POST") || method.equals("PUT")) {
        http.setRequestProperty("Content-Type", "application/octet-stream");
        http.setDoOutput(true);
        try (OutputStream out = http.getOutputStream()) {
          out.write(body);
        }
      }
      return answer(http);
    } catch (IOException e) {
      throw new Failure(
          "The server does not answer at "
              + url
              + " ("
              + e.getMessage()
              + "). Run this command in the server's network namespace.",
          e);
    }
  }

  private static byte[] answer(HttpURLConnection http) throws IOException {
    int status = http.getResponseCode();
    boolean good = status == HttpURLConnection.HTTP_OK;
    try (InputStream in = good ? http.getInputStream() : http.getErrorStream()) {
      byte[] bytes = in == null ? new byte[0] : in.readAllBytes();
      if (bytes.length < http.getContentLengthLong()) {
        throw new IOException("its answer was cut off");
      }
      if (good) {
        return bytes;
      }
      String error = json(bytes, ApiError.class, status).error();
      throw new Failure(Objects.requireNonNullElse(error, unexpected(status)));
    }
  }

  private static <T> T json(byte[] bytes, Class<T> shape, int status) {
    try {
      return Json.read(new String(bytes, StandardCharsets.UTF_8), shape);
    } catch (IOException e) {
      throw new Failure(unexpected(status), e);
    }
  }

  private static String unexpected(int status) {
    return "The server answered HTTP " + status + ". If it is starting or stopping, try again.";
  }

  /** A live server holds a lock on the file. One JVM may test that lock only once at a time. */
  private Properties access() {
    Path file = data.resolve("api-access");
    String absent =
        "No server is running on "
            + data
            + ". Start one with sallyport run, or name its directory with --data.";
    synchronized (ApiConnection.class) {
      try (FileChannel channel = FileChannel.open(file)) {
        if (channel.tryLock(0, Long.MAX_VALUE, true) != null) {
          throw new Failure(absent);
        }
        Properties access = new Properties();
        access.load(Channels.newInputStream(channel));
        return access;
      } catch (NoSuchFileException e) {
        throw new Failure(absent, e);
      } catch (IOException e) {
        throw Failure.of("Cannot read " + file, e);
      }
    }
  }
}
