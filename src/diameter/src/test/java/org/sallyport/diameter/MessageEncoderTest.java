package org.sallyport.diameter;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.jdiameter.api.AvpSet;
import org.jdiameter.client.api.IMessage;
import org.jdiameter.client.impl.parser.MessageParser;
import org.junit.jupiter.api.Test;

class MessageEncoderTest {
  private final Random random = new Random(1);
  private final MessageParser parser = new MessageParser();

  @Test
  void itWritesWhatJdiameterWould() throws Exception {
    for (int round = 0; round < 1000; round++) {
      IMessage message =
          parser.createEmptyMessage(
              random.nextInt(1 << 24), Integer.toUnsignedLong(random.nextInt()));
      message.setRequest(random.nextBoolean());
      message.setError(random.nextBoolean());
      message.setHopByHopIdentifier(Integer.toUnsignedLong(random.nextInt()));
      fill(message.getAvps(), 3);

      byte[] ours = MessageEncoder.encode(message);

      assertThat(ours).isEqualTo(parser.encodeMessage(message).array());
    }
  }

  private void fill(AvpSet avps, int depth) {
    for (int count = random.nextInt(5); count > 0; count--) {
      long vendor = random.nextBoolean() ? 0 : 10_415;
      if (depth > 0 && random.nextInt(3) == 0) {
        fill(avps.addGroupedAvp(random.nextInt(), vendor, random.nextBoolean(), false), depth - 1);
      } else {
        byte[] value = new byte[random.nextInt(10)];
        random.nextBytes(value);
        avps.addAvp(random.nextInt(), value, vendor, random.nextBoolean(), random.nextBoolean());
      }
    }
  }
}
