package org.sallyport.cli.manage;

import java.util.ArrayList;
import java.util.List;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;
import org.sallyport.api.SaListing;
import org.sallyport.api.Terminal;
import org.sallyport.cli.DataOption;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code sallyport sas}. */
@Command(
    name = "sas",
    description = "Lists the SA sets, with the back end's counters. It never shows keys.")
public final class SasCommand implements Runnable {
  @Mixin private DataOption data;
  @Mixin private Listing listing;

  @Parameters(
      arity = "0..1",
      paramLabel = "WHO",
      description = "Only this IMSI, MSISDN, IMPI or address.")
  private @Nullable String who;

  @Override
  public void run() {
    SaListing sas = who == null ? data.api().sas() : data.api().sas(who);
    listing.print(sas, () -> describe(sas));
  }

  /** The listing as a table. */
  public static String describe(SaListing listing) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(
        List.of(
            "IMPI",
            "STATE",
            "PHONE",
            "UC/US",
            "PC/PS",
            "ALGORITHMS",
            "MODE",
            "EXPIRES",
            "PACKETS",
            "BAD",
            "REPLAYED"));
    listing.sets().forEach(set -> rows.add(cells(set)));
    return (listing.sets().isEmpty() ? "No SA sets.\n" : Terminal.table(rows))
        + describe(listing.associations())
        + Terminal.table(
            listing.strays().stream()
                .map(
                    stray ->
                        List.of(
                            "In the back end but not in the table: SPI "
                                + stray.spi()
                                + " to "
                                + stray.destination()))
                .toList());
  }

  private static String describe(List<SaListing.NonIpsecPhone> associations) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("IMPI", "MECHANISM", "SIGNALLING", "PHONE", "PORT", "EXPIRES"));
    for (SaListing.NonIpsecPhone phone : associations) {
      rows.add(
          List.of(
              user(phone.impi(), phone.contact()),
              phone.mechanism(),
              protection(phone),
              phone.address(),
              phone.transport() + " " + phone.port(),
              phone.expires()));
    }
    return associations.isEmpty() ? "" : "\nRegistered without SAs:\n" + Terminal.table(rows);
  }

  /** An IMPI, and which of its contacts is meant. */
  static String user(String impi, String contact) {
    return contact.isEmpty() ? impi : impi + " (" + contact + ")";
  }

  private static String protection(SaListing.NonIpsecPhone phone) {
    SaListing.Tls tls = phone.tls();
    if (tls != null) {
      return tls.protocol()
          + " "
          + tls.suite()
          + ", session "
          + tls.sessionId().substring(0, Math.min(8, tls.sessionId().length()));
    }
    return phone.transport().equals("TLS") ? "TLS connection lost" : "UNPROTECTED";
  }

  private static List<String> cells(SaListing.Row set) {
    return List.of(
        user(set.impi(), set.contact()),
        set.state() + (set.installed() ? "" : " (not in the back end)"),
        set.ue().address(),
        set.ue().portC() + "/" + set.ue().portS(),
        set.pcscf().portC() + "/" + set.pcscf().portS(),
        set.transform(),
        set.mode() + (set.natPort() == null ? "" : ":" + set.natPort()),
        set.expires(),
        total(set, SaListing.Counters::packets),
        total(set, SaListing.Counters::integrityFailures),
        total(set, SaListing.Counters::replays));
  }

  private static String total(SaListing.Row set, ToLongFunction<SaListing.Counters> counter) {
    return String.valueOf(set.sas().stream().mapToLong(counter).sum());
  }
}
