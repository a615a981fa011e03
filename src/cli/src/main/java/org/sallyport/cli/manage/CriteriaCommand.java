package org.sallyport.cli.manage;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.sallyport.api.CriteriaListing;
import org.sallyport.api.Terminal;
import org.sallyport.cli.DataOption;
import org.sallyport.cli.Failure;
import org.sallyport.cli.api.ManagementApi;
import org.sallyport.cx.criteria.CriteriaFile;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sallyport criteria}. */
@Command(name = "criteria", description = "Manages which requests go to which application servers.")
public final class CriteriaCommand {
  /** Whose criteria are meant. */
  static final class Owner {
    @Option(
        names = "--for",
        paramLabel = "IMSI|MSISDN|IMPI",
        description = "One subscriber. Default: all who have no criteria of their own.")
    private @Nullable String who;

    Optional<String> who() {
      return Optional.ofNullable(who);
    }
  }

  @Command(name = "set", description = "Replaces the criteria by those of a file.")
  void set(
      @Mixin DataOption data,
      @Mixin Owner owner,
      @Parameters(
              paramLabel = "FILE",
              description = "InitialFilterCriteria in the XML of TS 29.228.")
          Path file) {
    ManagementApi api = data.api();
    CriteriaListing.PushResult pushed = api.setCriteria(owner.who(), content(file));
    System.out.print(describe(api.criteria(owner.who())));
    report(pushed);
  }

  @Command(name = "show", description = "Shows the criteria that apply.")
  void show(
      @Mixin DataOption data,
      @Mixin Owner owner,
      @Mixin Listing listing,
      @Option(names = "--xml", description = "Prints a file that set takes.") boolean xml) {
    CriteriaListing found = data.api().criteria(owner.who());
    listing.print(found, () -> xml ? printable(found.xml()) : describe(found));
  }

  @Command(
      name = "remove",
      description = "Removes the default criteria, or returns a subscriber to them.")
  void remove(@Mixin DataOption data, @Mixin Owner owner) {
    report(data.api().removeCriteria(owner.who()));
  }

  /** A file that is too large is cut just above the limit, for the server to refuse. */
  private static byte[] content(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      return in.readNBytes(CriteriaFile.MAX_OCTETS + 1);
    } catch (IOException e) {
      throw Failure.of("Cannot read " + file, e);
    }
  }

  /** The same XML in ASCII, which no terminal obeys and no locale spoils. */
  private static String printable(String xml) {
    return xml.codePoints()
        .mapToObj(each -> each < 0x7f ? Character.toString(each) : "&#" + each + ";")
        .collect(Collectors.joining());
  }

  private static String describe(CriteriaListing found) {
    String heading = found.own() ? "The subscriber's own criteria:" : "The default criteria:";
    if (found.criteria().isEmpty()) {
      return heading + " none.\n";
    }
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("PRIORITY", "SERVER", "IF IT FAILS", "WHEN"));
    for (CriteriaListing.Row row : found.criteria()) {
      rows.add(
          List.of(
              Integer.toString(row.priority()),
              row.server(),
              row.defaultHandling(),
              row.condition()));
    }
    return heading
        + "\n"
        + Terminal.table(rows)
        + found.criteria().stream()
            .filter(row -> !row.trusted())
            .map(
                row ->
                    Terminal.safe(row.server())
                        + " is not in the setting application-servers, so it counts as failed.\n")
            .distinct()
            .collect(Collectors.joining());
  }

  private static void report(CriteriaListing.PushResult pushed) {
    System.out.println("Stored. Registered users who have the change now: " + pushed.told() + ".");
    if (pushed.missed() > 0) {
      throw new Failure(
          "Registered users whose S-CSCF could not be told: "
              + pushed.missed()
              + ". Run the command again once that is connected to this node's HSS.");
    }
  }
}
