package org.sallyport.ear.commands;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.sallyport.cli.api.ManagementApi;
import org.sallyport.core.aka.SessionKeys;
import org.sallyport.core.bytes.Octets;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.secagree.Transform;
import org.sallyport.sipapp.lab.Capture;
import org.sallyport.sipapp.lab.Child;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.ServerLog;
import org.sallyport.sipapp.lab.User;

/** {@code sallyport trace}, as Wireshark reads it. */
@LabTest
class TraceIT {
  private final Lab lab = Lab.get();

  @Test
  void theTraceHasSipInClearAndCxButNoKeyAndNoText() throws IOException {
    User user = User.of(lab.newSubscriber(), lab.newAddress6(), config -> config).register();
    SessionKeys keys = user.current().set().keys();
    String text = user.reach(user).body();
    user.wire()
        .edit(
            it ->
                it.isRequest("INVITE")
                    ? it.withBody(
                        "application/sdp",
                        it.body()
                            + "a=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:AMediaKeyOfThirtyOctetsWrittenInBase64AA\r\n")
                    : it);
    user.call(User.registered());
    Path file = Lab.newFile(" trace.pcapng");

    lab.sallyport("trace", user.sim().imsi().digits(), "-o", file.toString()).ok();

    assertThat(
            tshark(
                    file,
                    "-T",
                    "fields",
                    "-e",
                    "sip.Method",
                    "-e",
                    "sip.Status-Code",
                    "-e",
                    "diameter.cmd.code")
                .lines()
                .map(String::strip))
        .containsSubsequence(
            "REGISTER",
            "300",
            "303",
            "303",
            "401",
            "401",
            "REGISTER",
            "301",
            "301",
            "200",
            "MESSAGE",
            "INVITE");
    assertThat(tshark(file, "-Y", "_ws.malformed")).isEmpty();
    assertThat(tshark(file, "-Y", "sip.Method == \"INVITE\""))
        .contains(Addresses.text(user.phone().address()));
    String content = Lab.read(file);
    assertThat(content)
        .contains("ck=\"" + "x".repeat(32))
        .doesNotContain(text, "AMediaKeyOfThirtyOctetsWrittenInBase64AA");
    for (Octets key : List.of(keys.ck(), keys.ik())) {
      assertThat(content)
          .doesNotContain(key.hex(), new String(key.bytes(), StandardCharsets.ISO_8859_1));
    }
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
  }

  @Test
  void theExportedSasLetWiresharkOpenTheLinkAndTheExportIsLogged() throws IOException {
    User caller = User.registered(config -> config.transforms(Transform.GCM_US));
    User callee = User.registered(config -> config.transforms(Transform.SHA2_AES));
    Path profile = Files.createDirectory(Lab.newFile("-wireshark"));
    ServerLog log = lab.log();
    lab.sallyport("trace", "--esp-keys", caller.impi(), "-o", profile.resolve("esp_sa").toString())
        .ok();
    Files.write(
        profile.resolve("esp_sa"),
        ManagementApi.of(Lab.DATA).espKeys(callee.impi()),
        StandardOpenOption.APPEND);

    try (Capture link = lab.capture()) {
      caller.reach(callee);

      assertThat(
              Child.run(
                      "env",
                      "WIRESHARK_CONFIG_DIR=" + profile,
                      "tshark",
                      "-r",
                      link.file().toString(),
                      "-o",
                      "esp.enable_encryption_decode:TRUE",
                      "-Y",
                      "esp && sip",
                      "-T",
                      "fields",
                      "-e",
                      "sip.Method",
                      "-e",
                      "sip.Status-Code")
                  .ok()
                  .lines()
                  .map(String::strip))
          .containsExactly("MESSAGE", "MESSAGE", "200", "200");
    }
    log.awaitLine("ESP keys", caller.impi(), "exported");
  }

  @Test
  void aPhoneThatHasNotBeenHeardGivesNoFile() {
    Path file = Lab.newFile(".pcapng");

    assertThat(lab.sallyport("trace", User.fresh().impi(), "-o", file.toString()).refusal())
        .contains("No message");
    assertThat(file).doesNotExist();
  }

  private static String tshark(Path file, String... options) {
    return Child.run(
            Stream.concat(Stream.of("tshark", "-n", "-r", file.toString()), Stream.of(options))
                .toArray(String[]::new))
        .ok();
  }
}
