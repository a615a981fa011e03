package org.sallyport.core.sdp;

import java.net.InetAddress;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.regex.Pattern;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.sdp.MediaDescription.Direction;

/** Reads the m, c and b lines and a few attributes. Other lines may hold anything. */
public final class SdpParser {
  public static final int MAX_OCTETS = 16_384;
  public static final int MAX_MEDIA = 16;

  private static final Pattern SPACES = Pattern.compile("[ \t]+");
  private static final Pattern DIGITS = Pattern.compile("[0-9]{1,10}");
  private static final int MAX_PORT = 65_535;

  private SdpParser() {}

  public static List<MediaDescription> parse(byte[] sdp) throws UnusableSdpException {
    if (sdp.length > MAX_OCTETS) {
      throw new UnusableSdpException("the SDP is longer than " + MAX_OCTETS + " octets");
    }
    List<String> lines = new String(sdp, StandardCharsets.ISO_8859_1).strip().lines().toList();
    if (lines.isEmpty() || !lines.get(0).strip().equals("v=0")) {
      throw new UnusableSdpException("the SDP does not begin with v=0");
    }
    Section session = new Section();
    List<Section> media = new ArrayList<>();
    for (String line : lines) {
      if (line.startsWith("m=")) {
        if (media.size() == MAX_MEDIA) {
          throw new UnusableSdpException("the SDP has more than " + MAX_MEDIA + " m-lines");
        }
        media.add(new Section(session, words(line.substring(2))));
      } else {
        (media.isEmpty() ? session : media.get(media.size() - 1)).read(line.strip());
      }
    }
    return media.stream().map(Section::description).toList();
  }

  private static List<String> words(String text) {
    return List.of(SPACES.split(text.strip(), -1));
  }

  private static long number(String text, long most, String what) throws UnusableSdpException {
    if (!DIGITS.matcher(text).matches() || Long.parseLong(text) > most) {
      throw new UnusableSdpException("the SDP has a malformed " + what);
    }
    return Long.parseLong(text);
  }

  /** From the three words of a connection, such as {@code IN IP4 192.0.2.1}. */
  private static Optional<InetAddress> address(List<String> words) throws UnusableSdpException {
    if (words.size() != 3) {
      throw new UnusableSdpException("the SDP has a malformed address");
    }
    return Addresses.literal(words.get(2));
  }

  /** The session's lines, or those of one stream. */
  private static final class Section {
    private final Map<String, Long> rates = new HashMap<>();
    private String media = "";
    private int port;
    private String protocol = "";
    private Optional<InetAddress> address = Optional.empty();
    private Direction direction = Direction.SENDRECV;
    private OptionalInt rtcpPort = OptionalInt.empty();
    private Optional<InetAddress> rtcpAddress = Optional.empty();
    private boolean rtcpMux;

    Section() {}

    Section(Section session, List<String> words) throws UnusableSdpException {
      if (words.size() < 3) {
        throw new UnusableSdpException("the SDP has a malformed m-line");
      }
      media = words.get(0).toLowerCase(Locale.ROOT);
      port = (int) number(words.get(1).split("/", 2)[0], MAX_PORT, "port");
      protocol = words.get(2).toUpperCase(Locale.ROOT);
      address = session.address;
      direction = session.direction;
    }

    void read(String line) throws UnusableSdpException {
      String[] parts = line.split(":", 2);
      String value = parts.length == 2 ? parts[1].strip() : "";
      switch (parts[0]) {
        case "a=sendrecv", "a=sendonly", "a=recvonly", "a=inactive" ->
            direction = Direction.valueOf(parts[0].substring(2).toUpperCase(Locale.ROOT));
        case "a=rtcp-mux" -> rtcpMux = true;
        case "a=rtcp" -> readRtcp(words(value));
        case "b=AS" -> rates.put("AS", 1000 * number(value, Long.MAX_VALUE, "bandwidth"));
        case "b=RR", "b=RS" ->
            rates.put(parts[0].substring(2), number(value, Long.MAX_VALUE, "bandwidth"));
        default -> {
          if (line.startsWith("c=")) {
            address = address(words(line.substring(2)));
          }
        }
      }
    }

    private void readRtcp(List<String> words) throws UnusableSdpException {
      rtcpPort = OptionalInt.of((int) number(words.get(0), MAX_PORT, "port"));
      if (words.size() > 1) {
        rtcpAddress = address(words.subList(1, words.size()));
      }
    }

    MediaDescription description() {
      return new MediaDescription(
          media,
          port,
          protocol,
          address,
          direction,
          rtcpPort,
          rtcpAddress,
          rtcpMux,
          rate("AS"),
          rate("RR"),
          rate("RS"));
    }

    private OptionalLong rate(String type) {
      Long rate = rates.get(type);
      return rate == null ? OptionalLong.empty() : OptionalLong.of(rate);
    }
  }
}
