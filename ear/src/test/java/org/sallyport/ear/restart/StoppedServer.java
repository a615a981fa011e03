package org.sallyport.ear.restart;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;
import org.sallyport.ear.lab.Machine;
import org.sallyport.sipapp.lab.Child;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.User;

/** Changes what a killed server has left on its machine. */
record StoppedServer(Machine machine) {
  /** The kernel forgets the guards, and the state file is of another boot. */
  void reboot() throws IOException {
    machine.runThere("nft", "flush", "ruleset").ok();
    Path file = machine.data().resolve("ipsec/sequence-numbers");
    String boot = Files.readString(Path.of("/proc/sys/kernel/random/boot_id")).strip();
    assertThat(Lab.read(file)).contains(boot);
    Files.writeString(
        file,
        Lab.read(file).replace(boot, UUID.randomUUID().toString()),
        StandardCharsets.ISO_8859_1);
  }

  /** Takes out a user's row, as if the kill had come before it was written. */
  void delete(String table, User user) {
    String shell =
        "exec \"$0\"/bin/java -cp \"$1\"/modules/system/layers/base/com/h2database/h2/main/'*' org.h2.tools.Shell -url \"$2\" -user '' -password '' -sql \"$3\"";
    assertThat(
            Child.run(
                    "sh",
                    "-c",
                    shell,
                    System.getProperty("java.home"),
                    Lab.ROOT.resolve("ear/target/wildfly").toString(),
                    "jdbc:h2:file:" + machine.data().resolve("database/sallyport"),
                    "DELETE FROM " + table + " WHERE impi = '" + user.impi() + "'")
                .ok())
        .contains("Update count: 1,");
  }
}
