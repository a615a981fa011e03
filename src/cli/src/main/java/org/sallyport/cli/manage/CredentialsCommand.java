package org.sallyport.cli.manage;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Stream;
import org.sallyport.api.Credentials;
import org.sallyport.api.Terminal;
import org.sallyport.cli.DataOption;
import org.sallyport.cli.api.ManagementApi;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code sallyport credentials}. */
@Command(
    name = "credentials",
    description = "Manages the user names and passwords for the hops of routes.")
public final class CredentialsCommand {
  @Command(
      name = "set",
      description = "Stores an account. It asks for the password, or reads it from standard input.")
  void set(
      @Mixin DataOption data,
      @Parameters(
              paramLabel = "NAME",
              description = "What ;credentials= in the setting routes calls it.")
          String name,
      @Parameters(paramLabel = "USER", description = "The user name that the provider has given.")
          String user)
      throws IOException {
    ManagementApi api = data.api();
    BufferedReader input =
        new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    api.setCredentials(
        name, user, SecretInput.read("The password", input, "Give it on a line of its own."));
    System.out.println("Stored. A route uses it with ;credentials=" + name);
  }

  @Command(name = "list", description = "Lists the accounts. It never shows passwords.")
  void list(@Mixin DataOption data, @Mixin Listing listing) {
    List<Credentials> all = data.api().credentials();
    listing.print(
        all,
        () ->
            all.isEmpty()
                ? "No credentials are stored.\n"
                : Terminal.table(
                    Stream.concat(
                            Stream.of(List.of("NAME", "USER")),
                            all.stream().map(one -> List.of(one.name(), one.user())))
                        .toList()));
  }

  @Command(name = "remove", description = "Deletes an account.")
  void remove(@Mixin DataOption data, @Parameters(paramLabel = "NAME") String name) {
    data.api().removeCredentials(name);
    System.out.println("Removed.");
  }
}
