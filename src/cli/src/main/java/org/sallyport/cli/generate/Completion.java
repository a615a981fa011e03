package org.sallyport.cli.generate;

import picocli.AutoComplete;
import picocli.CommandLine.Model.CommandSpec;

/** Picocli's completion script for Bash. */
final class Completion {
  private static final String NO_SPACE_AFTER_NAME =
      """

      # A setting's value follows its name without a space.
      function _complete_sallyport_word() {
        _complete_sallyport "$@"
        if [[ ${#COMPREPLY[@]} -eq 1 && ${COMPREPLY[0]} == *= ]]; then
          compopt -o nospace
        fi
      }
      complete -F _complete_sallyport_word -o default sallyport
      """;

  private Completion() {}

  static String of(CommandSpec root) {
    return AutoComplete.bash(root.name(), root.commandLine()) + NO_SPACE_AFTER_NAME;
  }
}
