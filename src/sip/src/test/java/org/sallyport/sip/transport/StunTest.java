package org.sallyport.sip.transport;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sallyport.core.net.Addresses;

class StunTest {
  private static final String ID = "2112a442b7e7a701bc34d686fa87dfae";

  /** The addresses and their XOR-MAPPED-ADDRESS are those of RFC 5769 2.2 and 2.3. */
  @ParameterizedTest
  @CsvSource({
    "192.0.2.1, 000c, 002000080001a147e112a643",
    "2001:db8:1234:5678:11:2233:4455:6677, 0018, 002000140002a1470113a9faa5d3f179bc25f4b5bed2b9d9"
  })
  void theAnswerTellsTheSenderItsAddress(String address, String length, String attribute) {
    ByteBuffer request = ByteBuffer.wrap(HexFormat.of().parseHex("00010000" + ID));

    assertThat(Stun.answer(request, new InetSocketAddress(Addresses.parse(address), 32853)))
        .map(HexFormat.of()::formatHex)
        .contains("0101" + length + ID + attribute);
  }

  @Property(seed = "5389")
  void onlyABindingRequestIsAnswered(@ForAll @Size(min = 20, max = 60) byte[] octets) {
    ByteBuffer datagram = ByteBuffer.wrap(octets).putInt(4, 0x2112A442);

    assertThat(Stun.answer(datagram, new InetSocketAddress(Addresses.parse("::1"), 1)).isPresent())
        .isEqualTo(octets[0] == 0 && octets[1] == 1);
    assertThat(Stun.isIn(datagram, 19)).isFalse();
  }
}
