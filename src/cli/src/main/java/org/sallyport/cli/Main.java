package org.sallyport.cli;

import java.util.Objects;
import org.sallyport.api.Terminal;
import org.sallyport.cli.admin.AdminCommand;
import org.sallyport.cli.backup.BackupCommand;
import org.sallyport.cli.backup.RestoreCommand;
import org.sallyport.cli.bench.BenchCommand;
import org.sallyport.cli.demo.DemoCommand;
import org.sallyport.cli.generate.GenerateCommand;
import org.sallyport.cli.manage.CallsCommand;
import org.sallyport.cli.manage.CredentialsCommand;
import org.sallyport.cli.manage.CriteriaCommand;
import org.sallyport.cli.manage.HandoverCommand;
import org.sallyport.cli.manage.SasCommand;
import org.sallyport.cli.manage.SmsCommand;
import org.sallyport.cli.manage.StatusCommand;
import org.sallyport.cli.manage.SubscribersCommand;
import org.sallyport.cli.manage.TraceCommand;
import org.sallyport.cli.manage.WhoCommand;
import org.sallyport.cli.manage.WhyCommand;
import org.sallyport.cli.phone.PhoneCommand;
import org.sallyport.cli.run.DoctorCommand;
import org.sallyport.cli.run.RunCommand;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;

/** The {@code sallyport} command. */
@Command(
    name = "sallyport",
    description = "An IMS core built around access security.",
    versionProvider = Main.Version.class,
    footer = {
      "In a checkout:",
      "  test            Runs all tests; with --quick, those that need no WildFly.",
      "  package         Makes the archive, or with --deb the Debian package."
    },
    subcommands = {
      DemoCommand.class,
      RunCommand.class,
      DoctorCommand.class,
      AdminCommand.class,
      StatusCommand.class,
      SasCommand.class,
      CallsCommand.class,
      WhyCommand.class,
      TraceCommand.class,
      SubscribersCommand.class,
      CriteriaCommand.class,
      CredentialsCommand.class,
      SmsCommand.class,
      BackupCommand.class,
      RestoreCommand.class,
      WhoCommand.Deregister.class,
      WhoCommand.Reauthenticate.class,
      HandoverCommand.class,
      PhoneCommand.class,
      BenchCommand.class,
      GenerateCommand.class
    })
public final class Main {
  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Shows this help.")
  boolean help;

  @Option(
      names = {"-V", "--version"},
      versionHelp = true,
      description = "Shows the version.")
  boolean version;

  /** Reads the jar's manifest. */
  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      String number = Main.class.getPackage().getImplementationVersion();
      return new String[] {"Sallyport " + Objects.requireNonNullElse(number, "(not built)")};
    }
  }

  private Main() {}

  public static void main(String[] arguments) {
    CommandLine commands = commands(DefaultData.here());
    System.exit(arguments.length == 0 ? commands.execute("--help") : commands.execute(arguments));
  }

  static CommandLine commands(DefaultData data) {
    return new CommandLine(new Main())
        .setDefaultValueProvider(data)
        .setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setParameterExceptionHandler((problem, unused) -> misused(problem))
        .setExecutionExceptionHandler((problem, command, unused) -> failed(problem, command));
  }

  private static int misused(ParameterException problem) {
    CommandLine command = problem.getCommandLine();
    command
        .getErr()
        .println(
            Terminal.safe(
                withoutKeys(problem)
                    + ". See: "
                    + command.getCommandSpec().qualifiedName()
                    + " --help"));
    return CommandLine.ExitCode.USAGE;
  }

  /** The parser repeats what it did not expect, which may be a key. */
  private static String withoutKeys(ParameterException problem) {
    return String.valueOf(problem.getMessage()).replaceAll("\\p{XDigit}{32,}", "[hidden]");
  }

  private static int failed(Exception problem, CommandLine command) {
    String message = problem.getMessage() == null ? problem.toString() : problem.getMessage();
    message.lines().map(Terminal::safe).forEach(command.getErr()::println);
    return CommandLine.ExitCode.SOFTWARE;
  }
}
