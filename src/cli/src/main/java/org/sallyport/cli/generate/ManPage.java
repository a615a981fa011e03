package org.sallyport.cli.generate;

import java.util.LinkedHashSet;
import org.sallyport.core.settings.Setting;
import org.sallyport.core.settings.SettingKeys;
import picocli.CommandLine;
import picocli.CommandLine.Help;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * Writes sallyport(1) in the macros of man(7). Picocli's own generator writes AsciiDoc, which would
 * need Asciidoctor, and knows no settings.
 */
final class ManPage {
  private static final String LAST_SECTIONS =
      """
      .SH ENVIRONMENT
      .TP
      .B JAVA_HOME
      Selects the Java runtime, which must be version 17 or later.
      .TP
      .B SALLYPORT_JAVA_OPTS
      Adds options for the server's JVM, such as \\-Xmx.
      .SH FILES
      .TP
      .I /etc/sallyport/sallyport.conf
      The service's settings.
      .TP
      .I /etc/default/sallyport
      The service's environment, if you make this file.
      .TP
      .I /var/lib/sallyport
      The service's data directory, with its logs.
      .SH EXIT STATUS
      0 for success, 1 for a failure, and 2 for an invalid command line.
      .SH SEE ALSO
      The whole manual begins at
      .IR /usr/share/sallyport/docs/README.md .
      """;

  private final StringBuilder page = new StringBuilder();

  private ManPage() {}

  static String of(CommandSpec root) {
    return new ManPage().write(root);
  }

  private String write(CommandSpec root) {
    // Names of options and settings must not be hyphenated.
    page.append(
        ".TH SALLYPORT 1 \"\" \"%s\"\n.nh\n.ad l\n".formatted(String.join(" ", root.version())));
    page.append(".SH NAME\nsallyport \\- run and manage an IMS core\n");
    page.append(".SH SYNOPSIS\n.B sallyport\n.IR COMMAND \" [\" OPTION ]...\n.SH DESCRIPTION\n");
    text(root.usageMessage().description());
    root.args().forEach(this::argument);
    page.append(".SH COMMANDS\n");
    subcommands(root);
    page.append(".SH SETTINGS\n");
    text(
        "Give these to run with --set NAME=VALUE, or as lines NAME = VALUE in the file of --config.");
    for (Setting<?> setting : SettingKeys.all()) {
      item(setting.name());
      text(setting.description());
      if (!setting.defaultText().isEmpty()) {
        text("Default: " + setting.defaultText().replace(",", ", "));
      }
    }
    return page + LAST_SECTIONS;
  }

  private void subcommands(CommandSpec parent) {
    // An alias is a second entry for the same command.
    for (CommandLine child : new LinkedHashSet<>(parent.subcommands().values())) {
      CommandSpec command = child.getCommandSpec();
      if (!command.usageMessage().hidden()) {
        page.append(".SS ").append(escaped(command.qualifiedName())).append('\n');
        text(new Help(command, Help.defaultColorScheme(Help.Ansi.OFF)).synopsis(0));
        page.append(".PP\n");
        text(command.usageMessage().description());
        command.args().stream().filter(argument -> !argument.inherited()).forEach(this::argument);
        subcommands(command);
      }
    }
  }

  private void argument(ArgSpec argument) {
    if (argument.hidden() || argument.description().length == 0) {
      return;
    }
    if (argument instanceof OptionSpec option) {
      String value = option.arity().max() > 0 ? " " + option.paramLabel() : "";
      item(String.join(", ", option.names()) + value);
    } else {
      item(argument.paramLabel());
    }
    text(argument.description());
  }

  private void item(String tag) {
    page.append(".TP\n\\fB").append(escaped(tag)).append("\\fR\n");
  }

  /** The zero-width character keeps a line that begins with a dot from being a request. */
  private void text(String... lines) {
    page.append("\\&").append(escaped(String.join(" ", lines))).append('\n');
  }

  private static String escaped(String text) {
    return text.strip().replaceAll("\\s+", " ").replace("\\", "\\e").replace("-", "\\-");
  }
}
