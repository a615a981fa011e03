package org.sallyport.sipapp.flow.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sallyport.core.net.Transport;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** The valid torture messages of RFC 4475 3.1.1, sent as they are by a registered phone. */
@LabTest
class Rfc4475IT {
  private final Lab lab = Lab.get();

  @ParameterizedTest
  @CsvSource({
    "wsinv, not-first-hop",
    "intmeth, unknown-callee",
    "esc01, unknown-callee",
    "escnull, wrong-user",
    "esc02, unknown-callee",
    "lwsdisp, unknown-callee",
    "longreq, not-first-hop",
    "dblreq, wrong-user",
    "semiuri, unknown-callee",
    "transports, not-first-hop",
    "mpart01, unknown-callee",
    "unreason, stray-response",
    "noreason, stray-response"
  })
  void isParsedAndRefusedForWhatItMeans(String name, String reason) throws IOException {
    Path file = Lab.ROOT.resolve("../shared/conformance/rfc4475/" + name + ".dat");
    assumeTrue(Files.exists(file), "skipped: the RFC 4475 messages are not beside the project");
    byte[] message = Files.readAllBytes(file);
    User user = User.registered();
    long malformed = lab.refusals("malformed-message");

    Refused.silently(reason, () -> user.wire().send(message, user.wire().current(Transport.UDP)));

    assertThat(lab.refusals("malformed-message")).isEqualTo(malformed);
  }
}
