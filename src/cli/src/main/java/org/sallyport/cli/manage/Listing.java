package org.sallyport.cli.manage;

import java.util.function.Supplier;
import org.sallyport.api.Json;
import org.sallyport.api.Terminal;
import picocli.CommandLine.Option;

/** Prints for people, or with {@code --json} for programs. */
public final class Listing {
  @Option(names = "--json", description = "Prints JSON.")
  private boolean json;

  boolean isJson() {
    return json;
  }

  public void print(Object value, Supplier<String> forPeople) {
    System.out.print(json ? Terminal.safeJson(Json.writeIndented(value)) + "\n" : forPeople.get());
  }
}
