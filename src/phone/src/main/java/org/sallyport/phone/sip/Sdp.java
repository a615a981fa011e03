package org.sallyport.phone.sip;

import java.net.Inet6Address;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sallyport.core.net.Addresses;

/** The session descriptions of one call (RFC 3264). No media flows, so the port is "discard". */
public final class Sdp {
  private static final String TYPE = "application/sdp";
  private static final int PORT = 9;
  private static final int VIDEO_PORT = 11;
  private static final List<String> AUDIO =
      List.of(
          "m=audio " + PORT + " RTP/AVP 97 96 0",
          "b=AS:80",
          "a=rtpmap:97 AMR-WB/16000/1",
          "a=rtpmap:96 AMR/8000/1",
          "a=rtpmap:0 PCMU/8000");
  private static final List<String> VIDEO =
      List.of("m=video " + VIDEO_PORT + " RTP/AVP 99", "b=AS:640", "a=rtpmap:99 H264/90000");
  private static final String NO_VIDEO = "m=video 0 RTP/AVP 99";

  private final String address;
  private final int session = Tokens.next().hashCode() >>> 1;
  private int version;
  private boolean holds;
  private boolean wantsVideo;

  /** An m-line stays for the rest of the session (RFC 3264 8). */
  private boolean hasVideoLine;

  private final Preconditions preconditions = new Preconditions();

  public Sdp(InetAddress local) {
    address = (local instanceof Inet6Address ? "IN IP6 " : "IN IP4 ") + Addresses.text(local);
  }

  public static boolean isIn(SipMessage message) {
    return message.header("Content-Type").orElse("").toLowerCase(Locale.ROOT).startsWith(TYPE)
        && !message.body().isEmpty();
  }

  public Preconditions preconditions() {
    return preconditions;
  }

  /** From now on it takes no media (RFC 3264 8.4). */
  public void hold(boolean on) {
    holds = on;
  }

  /** From now on it offers video, and accepts it. */
  public void video(boolean on) {
    wantsVideo = on;
  }

  public SipMessage offerIn(SipMessage message) {
    List<String> attributes = new ArrayList<>(preconditions.lines(false));
    attributes.add(direction(true, !holds));
    List<String> media = new ArrayList<>(AUDIO);
    media.addAll(attributes);
    if (wantsVideo) {
      hasVideoLine = true;
      media.addAll(VIDEO);
      media.addAll(attributes);
    } else if (hasVideoLine) {
      media.add(NO_VIDEO);
    }
    return describe(message, media);
  }

  /** Takes the first codec of each audio stream, and declines other streams but wanted video. */
  public SipMessage answerIn(SipMessage message, SipMessage offer) {
    preconditions.read(offer.body());
    List<String> media = new ArrayList<>();
    for (String stream : offer.body().split("(?m)^(?=m=)")) {
      List<String> lines = stream.lines().toList();
      String[] m = lines.isEmpty() ? new String[0] : lines.get(0).split(" ");
      if (m.length >= 4 && m[0].startsWith("m=")) {
        hasVideoLine |= m[0].equals("m=video");
        media.addAll(answer(m, lines));
      }
    }
    return describe(message, media);
  }

  private List<String> answer(String[] m, List<String> offered) {
    boolean isAudio = m[0].equals("m=audio");
    boolean taken = (isAudio || (wantsVideo && m[0].equals("m=video"))) && !m[1].equals("0");
    int port = isAudio ? PORT : VIDEO_PORT;
    List<String> lines = new ArrayList<>();
    lines.add(String.join(" ", m[0], taken ? "" + port : "0", m[2], m[3]));
    offered.stream()
        .filter(
            line ->
                line.startsWith("b=")
                    || line.startsWith("a=rtpmap:" + m[3] + " ")
                    || line.startsWith("a=fmtp:" + m[3] + " "))
        .forEach(lines::add);
    if (taken) {
      lines.addAll(preconditions.lines(true));
    }
    boolean inactive = offered.contains("a=inactive");
    boolean sends = !inactive && !offered.contains("a=sendonly");
    boolean receives = !inactive && !offered.contains("a=recvonly") && !holds;
    if (!sends || !receives) {
      lines.add(direction(sends, receives));
    }
    return lines;
  }

  private static String direction(boolean sends, boolean receives) {
    if (sends) {
      return receives ? "a=sendrecv" : "a=sendonly";
    }
    return receives ? "a=recvonly" : "a=inactive";
  }

  /** An answer if the request has an offer, else an offer. */
  public SipMessage replyIn(SipMessage response, SipMessage request) {
    return isIn(request) ? answerIn(response, request) : offerIn(response);
  }

  private SipMessage describe(SipMessage message, List<String> media) {
    String origin = "o=- " + session + " " + ++version + " " + address;
    return message.withBody(
        TYPE,
        Stream.concat(Stream.of("v=0", origin, "s=-", "c=" + address, "t=0 0"), media.stream())
            .collect(Collectors.joining("\r\n", "", "\r\n")));
  }
}
