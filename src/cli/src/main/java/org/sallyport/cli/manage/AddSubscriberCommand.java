package org.sallyport.cli.manage;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sallyport.cli.DataOption;
import org.sallyport.cli.Failure;
import org.sallyport.cli.api.ManagementApi;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sallyport subscribers add}: an import of one row. */
@Command(
    name = "add",
    description =
        "Adds or updates one subscriber. It asks for Ki, OPc and any password, or reads them in that order as lines of standard input.")
final class AddSubscriberCommand implements Callable<Integer> {
  @Mixin private DataOption data;

  @Parameters(index = "0", paramLabel = "IMSI")
  private String imsi;

  @Parameters(index = "1", paramLabel = "MSISDN")
  private String msisdn;

  @Option(names = "--op", description = "The second key is OP, not OPc.")
  private boolean op;

  @Option(names = "--xor", description = "The SIM uses the XOR test algorithm, and has Ki alone.")
  private boolean xor;

  @Option(names = "--sim", description = "A 2G SIM, which can use only Early IMS. It needs no key.")
  private boolean sim;

  @Option(names = "--no-sim", description = "There is no SIM, only a password.")
  private boolean noSim;

  @Option(names = "--password", arity = "0", description = "Also asks for a SIP Digest password.")
  private boolean password;

  @Option(names = "--no-giba", description = "Forbids Early IMS to this subscriber.")
  private boolean noGiba;

  @Option(
      names = "--amf",
      paramLabel = "HEX",
      defaultValue = "",
      description = "As in a subscriber file.")
  private String amf;

  @Option(
      names = "--sqn",
      paramLabel = "SQN",
      defaultValue = "",
      description = "As in a subscriber file.")
  private String sqn;

  @Override
  public Integer call() throws IOException {
    ManagementApi api = data.api();
    // Finds out that nothing can be added before the user has typed the keys.
    api.requireBuiltInHss();
    BufferedReader input =
        new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    System.out.println(api.importSubscribers(file(input).getBytes(StandardCharsets.UTF_8)));
    return 0;
  }

  /** The subscriber file that the options and the input stand for. */
  String file(BufferedReader input) throws IOException {
    if (Stream.of(op, xor, sim, noSim).filter(chosen -> chosen).count() > 1) {
      throw new Failure("Give only one of --op, --xor, --sim and --no-sim.");
    }
    Map<String, String> row = new LinkedHashMap<>();
    row.put("imsi", imsi);
    row.put("msisdn", msisdn);
    row.put("amf", amf);
    row.put("sqn", sqn);
    // Empty cells, so that a known subscriber keeps no secret that was not asked for.
    row.put("ki", "");
    row.put("opc", "");
    row.put("password", "");
    row.put("giba", noGiba ? "no" : "yes");
    if (sim) {
      row.put("auth", "sim");
    } else if (xor) {
      row.put("auth", "xor");
      row.put("ki", secret("Ki", input));
    } else if (!noSim) {
      row.put("ki", secret("Ki", input));
      row.put(op ? "op" : "opc", secret(op ? "OP" : "OPc", input));
    }
    if (password || noSim) {
      row.put("password", secret("Password", input));
    }
    return String.join(",", row.keySet())
        + "\n"
        + row.values().stream()
            .map(cell -> '"' + cell.replace("\"", "\"\"") + '"')
            .collect(Collectors.joining(","))
        + "\n";
  }

  private static String secret(String name, BufferedReader input) throws IOException {
    return SecretInput.read(
        name,
        input,
        "Give each key, as 32 hex digits, and then any password on a line of its own.");
  }
}
