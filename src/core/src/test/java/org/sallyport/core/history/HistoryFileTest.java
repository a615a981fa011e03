package org.sallyport.core.history;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Refusal;

/** What outlives a restart, and its bounds. */
class HistoryFileTest {
  private static final long BUDGET = 64L << 20;
  private static final Refusal UNKNOWN = new Refusal(CoreReason.UNKNOWN_SUBSCRIBER, "Who? Add it.");

  @TempDir private Path directory;
  private Instant now = Instant.parse("2030-01-01T00:00:00Z");
  private final InstantSource clock = () -> now;
  private final History history = new History(clock, BUDGET);

  @Test
  void verdictsAndTheirOrderOutliveARestartButNoMessageDoes() throws IOException {
    InetSocketAddress end = new InetSocketAddress(Addresses.parse("192.0.2.1"), 5060);
    history.link(new Impi("alice"), end.getAddress());
    history.add(
        "alice",
        Event.Kind.FROM_PHONE,
        "REGISTER",
        "clear",
        Optional.of(new Packet("sip", false, end, end, new byte[9])));
    history.refused("192.0.2.1", UNKNOWN);
    history.add("alice", Event.Kind.TO_PHONE, "403 (REGISTER)", "", Optional.empty());

    History later = restarted(Map.of(), Instant.MAX);
    later.add("192.0.2.1", Event.Kind.FROM_PHONE, "OPTIONS", "", Optional.empty());

    assertThat(verdict(later, "alice"))
        .isEqualTo(verdict(history, "alice"))
        .extracting(Verdict::code)
        .isEqualTo("unknown-subscriber");
    assertThat(events(later, "alice"))
        .allMatch(event -> event.packet().isEmpty() && event.at().equals(now))
        .extracting(Event::text)
        .containsExactly("REGISTER", "unknown-subscriber", "403 (REGISTER)", "OPTIONS");
    assertThat(later.failureGroups().all()).hasSize(1).isEqualTo(history.failureGroups().all());
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file())))
        .isEqualTo("rw-------");
  }

  @Test
  void anOpenChallengeKeepsItsCauseUnlessItsAnswerIsLikelyOnTheWay() throws IOException {
    history.add("alice", Event.Kind.TO_PHONE, "200 (REGISTER)", "", Optional.empty());
    history.add("alice", Event.Kind.TO_PHONE, "401 (REGISTER)", "", Optional.empty());
    Map<String, Refusal> unanswered =
        Map.of("alice", new Refusal(AccessReason.NO_ESP_ARRIVED, "None."));

    assertThat(verdict(restarted(unanswered, now), "alice").code()).isEqualTo("no-esp-arrived");
    assertThat(events(restarted(unanswered, now.minusSeconds(1)), "alice"))
        .extracting(Event::text)
        .containsExactly("200 (REGISTER)");
  }

  @Test
  void beyondTheBoundsThePhonesThatWereQuietLongestGo() throws IOException {
    for (int phone = 0; phone < 12_000; phone++) {
      for (int attempt = 0; attempt < 10; attempt++) {
        history.refused("phone" + phone, UNKNOWN);
      }
    }

    History later = restarted(Map.of(), Instant.MAX);

    assertThat(events(history, "phone1999")).hasSize(10);
    assertThat(later.names())
        .hasSize(HistoryFile.MAX_EVENTS / 10)
        .startsWith("phone2000")
        .endsWith("phone11999");
    assertThat(later.failureGroups().all())
        .hasSize(FailureGroups.MAX_GROUPS)
        .allMatch(group -> group.count() == 10)
        .extracting(FailureGroups.Group::who)
        .startsWith("phone11999")
        .endsWith("phone2000");
  }

  @Test
  void aPhoneThatIsSilentForThirtyDaysIsForgottenHoweverOftenTheServerRestarts()
      throws IOException {
    history.refused("alice", UNKNOWN);
    now = now.plus(HistoryFile.MAX_AGE).minusSeconds(1);
    History second = restarted(Map.of(), Instant.MAX);
    assertThat(second.names()).containsExactly("alice");
    new HistoryFile(file(), clock).save(second, Map.of(), Instant.MAX);
    now = now.plusSeconds(2);

    History third = loaded();

    assertThat(third.names()).isEmpty();
    assertThat(third.failureGroups().all()).isEmpty();
  }

  @Test
  void aCutOrDamagedFileIsRefusedWhole() throws IOException {
    IntStream.range(0, 50).forEach(phone -> history.refused("phone" + phone, UNKNOWN));
    restarted(Map.of(), Instant.MAX);
    byte[] good = Files.readAllBytes(file());
    Random random = new Random(20);

    for (int round = 0; round < 200; round++) {
      // The first ten octets are gzip's header, which has fields that mean nothing.
      int at = 10 + random.nextInt(good.length - 10);
      byte[] bad = Arrays.copyOf(good, round % 2 == 0 ? at : good.length);
      if (at < bad.length) {
        bad[at] ^= (byte) 0xFF;
      }
      Files.write(file(), bad);
      History later = new History(clock, BUDGET);

      assertThatThrownBy(() -> new HistoryFile(file(), clock).load(later))
          .isInstanceOf(IOException.class);
      assertThat(later.names()).isEmpty();
    }
  }

  private History restarted(Map<String, Refusal> unanswered, Instant settled) throws IOException {
    new HistoryFile(file(), clock).save(history, unanswered, settled);
    return loaded();
  }

  private History loaded() throws IOException {
    History later = new History(clock, BUDGET);
    new HistoryFile(file(), clock).load(later);
    return later;
  }

  private Path file() {
    return directory.resolve("history/events");
  }

  private static List<Event> events(History of, String who) {
    return of.of(of.around(who::equals));
  }

  private static Verdict verdict(History of, String who) {
    return new Diagnosis(events(of, who), Optional.empty(), Optional.empty()).verdict();
  }
}
