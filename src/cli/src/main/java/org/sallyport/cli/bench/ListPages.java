package org.sallyport.cli.bench;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.InputStream;
import java.net.Proxy;
import java.net.URI;
import java.net.URLConnection;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Properties;
import org.sallyport.api.Json;

/**
 * Asks for pages of the phones' list as the web page does, and prints the server's CPU time for
 * each. It is a process of its own, because the API listens only in the core's namespace.
 */
public final class ListPages {
  private static final int ROWS = 25;
  private static final int UNMEASURED = 10;
  private static final int MEASURED = 40;

  /**
   * In milliseconds for one request.
   *
   * @param search for one phone's IMSI
   */
  record CpuMs(double firstPage, double lastPage, double search) {}

  private final ProcessHandle server;
  private final Properties access = new Properties();

  private ListPages(Path data, ProcessHandle server) throws IOException {
    this.server = server;
    try (InputStream in = Files.newInputStream(data.resolve("api-access"))) {
      access.load(in);
    }
  }

  /** Takes the data directory, the server's pid, how many phones it holds, and one's IMSI. */
  public static void main(String[] arguments) throws IOException {
    ListPages pages =
        new ListPages(
            Path.of(arguments[0]), ProcessHandle.of(Long.parseLong(arguments[1])).orElseThrow());
    int phones = Integer.parseInt(arguments[2]);
    int last = (phones - 1) / ROWS * ROWS;
    System.out.println(
        Json.write(
            new CpuMs(pages.cpuMs("", 0), pages.cpuMs("", last), pages.cpuMs(arguments[3], 0))));
  }

  private double cpuMs(String search, int offset) throws IOException {
    String query = "phones?search=" + search + "&mechanism=&offset=" + offset + "&limit=" + ROWS;
    read(query, UNMEASURED);
    long before = ProcessUsage.ownCpuMs(server);
    read(query, MEASURED);
    return (double) (ProcessUsage.ownCpuMs(server) - before) / MEASURED;
  }

  private void read(String query, int times) throws IOException {
    for (int i = 0; i < times; i++) {
      URLConnection http =
          URI.create(access.getProperty("url") + query).toURL().openConnection(Proxy.NO_PROXY);
      http.setRequestProperty("Authorization", "Bearer " + access.getProperty("token"));
      try (InputStream in = http.getInputStream()) {
        if (Json.read(new String(in.readAllBytes(), StandardCharsets.UTF_8), JsonNode.class)
            .isEmpty()) {
          throw new IOException("The list has no phone for " + query);
        }
      }
    }
  }
}
