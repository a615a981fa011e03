package org.sallyport.cli.generate;

import org.sallyport.cli.run.ConfigFile;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code sallyport generate}. Each file is made from the commands and settings as they are. */
@Command(
    name = "generate",
    description = "Prints a file of settings, a manual page or shell completion.")
public final class GenerateCommand {
  @Spec private CommandSpec spec;

  @Command(
      name = "config",
      description = "Prints a file for run --config, with every setting as a comment.")
  void config() {
    System.out.print(ConfigFile.template());
  }

  @Command(name = "man-page", description = "Prints the manual page sallyport(1).")
  void manPage() {
    System.out.print(ManPage.of(spec.root()));
  }

  @Command(
      name = "completion",
      description = "Prints a script that completes commands, options and settings in Bash.")
  void completion() {
    System.out.print(Completion.of(spec.root()));
  }
}
