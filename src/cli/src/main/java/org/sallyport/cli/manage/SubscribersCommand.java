package org.sallyport.cli.manage;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.sallyport.api.Subscriber;
import org.sallyport.api.Terminal;
import org.sallyport.cli.DataOption;
import org.sallyport.cli.api.ManagementApi;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sallyport subscribers}. */
@Command(
    name = "subscribers",
    description = "Manages the subscribers of the HSS.",
    subcommands = {
      ExportSubscribersCommand.class,
      AddSubscriberCommand.class,
      WhoCommand.Bar.class,
      WhoCommand.Unbar.class,
      WhoCommand.Remove.class
    })
public final class SubscribersCommand {
  @Command(name = "import", description = "Adds or updates all subscribers of a file, or none.")
  void importFile(
      @Mixin DataOption data,
      @Parameters(
              paramLabel = "FILE",
              description =
                  "CSV or .xlsx with a header, or a file of pySim, srsRAN, Open5GS or PyHSS. At most 64 MiB and 250,000 rows.")
          Path file,
      @Option(names = "--dry-run", description = "Reports what would change, and stores nothing.")
          boolean dryRun) {
    SubscriberUpload upload = SubscriberUpload.of(file);
    ManagementApi api = data.api();
    api.requireBuiltInHss();
    upload.send(api, dryRun);
  }

  @Command(name = "list", description = "Lists the subscribers. It never shows keys.")
  void list(@Mixin DataOption data, @Mixin Listing listing) {
    List<Subscriber> all = data.api().subscribers();
    listing.print(
        all,
        () ->
            all.isEmpty()
                ? "No subscribers. Add some with: sallyport subscribers import FILE\n"
                : table(all));
  }

  private static String table(List<Subscriber> all) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("IMSI", "MSISDN", "IMPI", "AUTH", "PASSWORD", "GIBA", "BEARER", "REGISTERED"));
    all.forEach(
        one ->
            rows.add(
                List.of(
                    one.imsi(),
                    one.msisdn(),
                    one.impi(),
                    one.auth(),
                    word(one.password()),
                    word(one.giba()),
                    one.bearer().isEmpty() ? "-" : one.bearer(),
                    one.barred() ? "barred" : word(one.registered()))));
    return Terminal.table(rows);
  }

  private static String word(boolean yes) {
    return yes ? "yes" : "no";
  }
}
