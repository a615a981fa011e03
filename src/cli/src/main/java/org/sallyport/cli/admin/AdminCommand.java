package org.sallyport.cli.admin;

import java.io.Console;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sallyport.cli.DefaultData;
import org.sallyport.cli.Failure;
import org.sallyport.cli.phone.Secrets;
import org.sallyport.cli.run.DataDirectory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sallyport admin}. */
@Command(
    name = "admin",
    description = "Manages the users of the console and the web page.",
    subcommands = AdminCommand.Add.class)
public final class AdminCommand {
  /** {@code sallyport admin add}. */
  @Command(
      name = "add",
      description =
          "Adds a user, or changes its password. It asks for the password, or reads it from standard input.")
  static final class Add implements Runnable {
    private static final int SHORTEST = 8;

    @Parameters(paramLabel = "NAME")
    private String name;

    @Option(
        names = "--role",
        paramLabel = "ROLE",
        description =
            "Monitor, Operator, Maintainer, Deployer, Administrator, Auditor or SuperUser. Default for a new user: SuperUser")
    private @Nullable String role;

    @Option(
        names = "--data",
        paramLabel = "DIR",
        defaultValue = "data",
        description = "The server's data directory, whether or not it runs. " + DefaultData.HELP)
    private Path data;

    @Override
    public void run() {
      if (!name.matches("[A-Za-z0-9][A-Za-z0-9._@-]{0,63}")) {
        throw new Failure(
            "A user's name is up to 64 letters, digits and . _ @ -, and begins with a letter or digit.");
      }
      Optional<Role> chosen = Optional.ofNullable(role).map(Role::named);
      Path root = data.toAbsolutePath().normalize();
      try {
        String password = password();
        ManagementRealm realm = new ManagementRealm(DataDirectory.withUserFiles(root));
        System.out.println(realm.put(name, password, chosen));
        System.out.println("It is a user of the server whose data is in " + root + ".");
      } catch (IOException e) {
        throw Failure.of("Cannot store the user in " + root, e);
      }
    }

    @SuppressWarnings(
        "SystemConsoleNull") // It is null without a terminal, except on Java 22 to 24.
    private static String password() throws IOException {
      Console console = System.console();
      String password = console == null ? Secrets.piped() : typed(console, "Password: ");
      if (password.codePointCount(0, password.length()) < SHORTEST) {
        throw new Failure("The password is too short. Give at least " + SHORTEST + " characters.");
      }
      if (console != null && !typed(console, "Again: ").equals(password)) {
        throw new Failure("The two passwords differ. Nothing was changed.");
      }
      return password;
    }

    private static String typed(Console console, String prompt) {
      char[] typed = console.readPassword("%s", prompt);
      return typed == null ? "" : new String(typed);
    }
  }
}
