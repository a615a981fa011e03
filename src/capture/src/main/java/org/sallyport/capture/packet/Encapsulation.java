package org.sallyport.capture.packet;

/**
 * What a packet was found in.
 *
 * @param point differs between the interfaces and tunnels on which one packet may be seen
 * @param esp empty outside ESP; otherwise what the ladder calls the SAs
 */
public record Encapsulation(Stamp stamp, int point, int depth, boolean inGtp, String esp) {
  Encapsulation inTunnel(int identity, boolean gtp) {
    return new Encapsulation(stamp, 31 * point + identity, depth + 1, inGtp || gtp, esp);
  }

  public Encapsulation inEsp(String name) {
    return new Encapsulation(stamp, point, depth + 1, inGtp, name);
  }
}
