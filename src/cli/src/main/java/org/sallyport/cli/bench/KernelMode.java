package org.sallyport.cli.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.sallyport.api.Json;
import org.sallyport.cli.Failure;
import org.sallyport.cli.Installation;
import org.sallyport.cli.demo.DemoNetwork;

/** How fast the kernel back end installs SA sets, under User-mode Linux. */
final class KernelMode implements Mode {
  /** The rate of the last tenth of all sets, before the kernel held this many. */
  record Level(int sets, double setsPerSecond, double sasPerSecond) {}

  /**
   * @param sasInKernel at the end, as the kernel lists them
   */
  record Result(Level tenth, Level full, int sasInKernel) {}

  @Override
  public Result run(Bench bench) throws IOException, InterruptedException {
    int sets = bench.options().phones(10_000);
    Path root = Installation.find().root();
    Path guest = root.resolve("tools/esp-guest");
    if (!Files.exists(guest)) {
      throw new Failure("This mode needs tools/esp-guest, from a checkout of the sources.");
    }
    if (sets < 10) {
      throw new Failure("This mode needs at least 10 phones.");
    }
    Bench.say("Booting the guest.");
    // The guest has a /tmp of its own, but always sees its current directory.
    List<String> command = new ArrayList<>(List.of("env", "--chdir=" + root));
    command.addAll(List.of("ESP_GUEST_TIMEOUT=3600", "ESP_GUEST_MEM=2G", guest.toString(), "--"));
    command.addAll(Bench.java(KernelInstalls.class, List.of()));
    command.add(Integer.toString(sets));
    List<String> lines = DemoNetwork.run(command.toArray(String[]::new)).lines().toList();
    return Json.read(lines.get(lines.size() - 1), Result.class);
  }
}
