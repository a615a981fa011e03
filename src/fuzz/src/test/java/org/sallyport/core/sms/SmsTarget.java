package org.sallyport.core.sms;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.sallyport.fuzz.Target;

/** The body of a phone's MESSAGE, and what the centre would deliver for it. */
public final class SmsTarget implements Target {
  private static final Instant NOW = Instant.parse("2030-01-07T09:00:00Z");
  private static final SmsAddress NUMBER = new SmsAddress("+15550002");

  @Override
  public List<byte[]> seeds() {
    Stream<RpMessage> submits =
        Stream.of("text {€}", "текст ".repeat(20), "long ".repeat(40))
            .flatMap(text -> UserData.split(text, 3).stream())
            .map(part -> new SmsSubmit(1, NUMBER, 0, true, Optional.of(Duration.ofHours(1)), part))
            .map(submit -> RpMessage.data(false, 1, NUMBER, submit.encode()));
    return Stream.concat(
            submits,
            Stream.of(
                RpMessage.ack(false, 2, Downlink.Deliver.REPORT),
                RpMessage.error(false, 3, RpMessage.MEMORY_FULL),
                RpMessage.memoryAvailable(4)))
        .map(message -> message.encode().octets())
        .toList();
  }

  @Override
  public boolean check(byte[] input) throws MalformedPduException {
    SmsSubmit submit;
    try {
      RpMessage message = RpMessage.parse(new Pdu(input));
      if (message.type() != RpMessage.Type.DATA) {
        assertThat(RpMessage.parse(message.encode())).isEqualTo(message);
        return true;
      }
      submit = SmsSubmit.parse(message.tpdu(), NOW);
    } catch (MalformedPduException refused) {
      return false;
    }
    assertThat(submit.content().data().length()).isLessThanOrEqualTo(140);
    submit.content().text().ifPresent(text -> assertThat(text).hasSizeLessThanOrEqualTo(160));
    submit.content().part().ifPresent(part -> assertThat(part.index()).isBetween(1, part.total()));
    Downlink deliver =
        new Downlink.Deliver(
            NUMBER,
            submit.protocol(),
            submit.wantsReport(),
            NOW.atOffset(ZoneOffset.UTC),
            submit.content());
    assertThat(Downlink.parse(deliver.encode())).isEqualTo(deliver);
    return true;
  }
}
