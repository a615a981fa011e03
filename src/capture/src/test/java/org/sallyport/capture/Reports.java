package org.sallyport.capture;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import org.sallyport.api.Why;
import org.sallyport.capture.testing.Exchange;
import org.sallyport.core.history.Verdict;

/** Runs the analysis for the tests. */
final class Reports {
  private Reports() {}

  static CaptureReport of(byte[] file) {
    return of(file, Sims.NONE);
  }

  static CaptureReport of(byte[] file, Sims sims) {
    try {
      return CaptureAnalysis.read(new ByteArrayInputStream(file), Optional.empty(), sims);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The one phone, of a capture that goes on for ten more seconds. */
  static PhoneReport after(Exchange exchange) {
    return only(of(exchange.recording.pause(10_000).pcap()));
  }

  static PhoneReport only(CaptureReport report) {
    assertThat(report.phones()).hasSize(1);
    return report.phones().get(0);
  }

  static List<String> lines(PhoneReport phone) {
    return phone.events().stream().map(Why.Event::text).toList();
  }

  static List<String> findings(PhoneReport phone) {
    return phone.findings().stream().map(Verdict::code).toList();
  }

  static void assertVerdict(Verdict verdict, String code, String... words) {
    assertThat(verdict.code()).as(verdict.sentence()).isEqualTo(code);
    assertThat(verdict.sentence() + " " + verdict.cure())
        .contains(words)
        .doesNotContain("sallyport ", "the setting");
  }
}
