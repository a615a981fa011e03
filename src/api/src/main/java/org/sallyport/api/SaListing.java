package org.sallyport.api;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The SA table beside the back end's own view. The two are read one after the other, so they may
 * differ while a set is being made or ended.
 *
 * @param strays SAs that the back end holds and no row of the whole table names
 */
public record SaListing(List<Row> sets, List<OrphanSa> strays, List<NonIpsecPhone> associations) {
  /** Whether the back end holds the SAs of these sets, and no orphans. */
  public boolean agrees() {
    return strays.isEmpty() && sets.stream().allMatch(Row::installed);
  }

  /**
   * One SA set.
   *
   * @param transform as alg/ealg
   * @param mode trans or UDP-enc-tun
   * @param natPort port_Uenc, once a tunnel has learnt it
   * @param expires in ISO 8601
   * @param contact as in {@link Why.Contact}
   */
  public record Row(
      String impi,
      String state,
      String transform,
      String mode,
      @Nullable Integer natPort,
      String expires,
      End ue,
      End pcscf,
      List<Counters> sas,
      String contact) {
    public boolean installed() {
      return sas.stream().allMatch(Counters::installed);
    }
  }

  /** One side's address, protected ports and inbound SPIs. */
  public record End(String address, int portC, int portS, long spiC, long spiS) {}

  /** One SA as the back end has it. */
  public record Counters(
      String destination,
      long spi,
      boolean installed,
      long packets,
      long integrityFailures,
      long replays) {}

  /** The session of a TLS connection. */
  public record Tls(String sessionId, String protocol, String suite, String madeAt) {}

  /**
   * A phone that is registered without SAs.
   *
   * @param tls null unless it has an open TLS connection
   */
  public record NonIpsecPhone(
      String impi,
      String mechanism,
      String address,
      int port,
      String transport,
      String expires,
      @Nullable Tls tls,
      String contact) {}

  /** An SA without a row. */
  public record OrphanSa(String destination, long spi) {}
}
