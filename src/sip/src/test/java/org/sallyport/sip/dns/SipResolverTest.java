package org.sallyport.sip.dns;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Destination;
import org.sallyport.core.net.NextHop;
import org.sallyport.core.time.Scheduler;
import org.sallyport.core.time.TimeSource;
import org.xbill.DNS.ARecord;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Section;

/** The cache and its limits. The call flows try the procedure against a real DNS server. */
class SipResolverTest implements TimeSource {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
  private static final InetAddress SERVER = Addresses.parse("192.0.2.1");
  private static final Destination NAME = Destination.parse("sip:a.test:5060");

  private final DatagramSocket dns = new DatagramSocket(0, LOOPBACK);
  private final AtomicInteger questions = new AtomicInteger();
  private final SipResolver resolver =
      new SipResolver(this, List.of((InetSocketAddress) dns.getLocalSocketAddress()), LOOPBACK);
  private volatile Function<Message, byte[]> answers = query -> answer(query, 1);
  private volatile Duration ahead = Duration.ZERO;

  SipResolverTest() throws IOException {
    new Thread(this::serve).start();
  }

  @AfterEach
  void close() {
    resolver.close();
    dns.close();
  }

  @Test
  void anAnswerServesForADayWhileDnsFails() {
    resolver.resolve(NAME).join();
    resolver.resolve(NAME).join();
    assertThat(questions).hasValue(1);

    answers = query -> reply(query, Rcode.SERVFAIL).toWire();
    ahead = SipResolver.STALE_LIMIT.minusMinutes(1);
    assertThat(resolver.resolve(NAME).getNow(List.of())).hasSize(1);
    await().until(() -> questions.get() > 1);

    ahead = SipResolver.STALE_LIMIT.plusMinutes(1);
    assertThat(resolver.isAt(NAME, SERVER)).isFalse();
    assertThatThrownBy(resolver.resolve(NAME)::join)
        .hasMessageContaining("no usable answer for a.test");
  }

  @Test
  void aNameThatIsWithdrawnConfersNoMoreTrust() {
    resolver.resolve(NAME).join();
    assertThat(resolver.isAt(NAME, SERVER)).isTrue();

    answers = query -> reply(query, Rcode.NXDOMAIN).toWire();
    ahead = Duration.ofMinutes(2);
    resolver.keepFresh(NAME);

    await().until(() -> !resolver.isAt(NAME, SERVER));
  }

  @Test
  void nonsenseFromTheServerIsARefusalThatNamesIt() {
    answers = query -> new byte[] {query.toWire()[0], query.toWire()[1], -1, -1, -1};

    assertThatThrownBy(resolver.resolve(NAME)::join)
        .hasMessageContaining("The DNS server " + Addresses.text(LOOPBACK));
  }

  @Test
  void serversAreBoundedAndOneThatFailedComesLast() {
    answers = query -> answer(query, DnsLookup.MAX_SERVERS + 4);
    List<NextHop> all = resolver.resolve(NAME).join();
    assertThat(all).hasSize(DnsLookup.MAX_SERVERS);

    resolver.markFailed(all.get(0).socket());

    assertThat(resolver.resolve(NAME).join()).endsWith(all.get(0));
  }

  @Test
  void theNameThatWasUsedLongestAgoIsForgotten() {
    List<Destination> names =
        IntStream.rangeClosed(0, SipResolver.MAX_NAMES)
            .mapToObj(i -> Destination.parse("sip:n" + i + ".test:5060"))
            .toList();

    names.forEach(name -> resolver.resolve(name).join());

    assertThat(names)
        .filteredOn(name -> !resolver.isAt(name, SERVER))
        .containsExactly(names.get(0));
  }

  @Test
  void thoseWhoWaitAreBounded() {
    answers = query -> new byte[0];

    List<CompletableFuture<List<NextHop>>> waiting =
        Stream.generate(() -> resolver.resolve(NAME)).limit(SipResolver.MAX_WAITING + 1).toList();

    assertThatThrownBy(waiting.get(SipResolver.MAX_WAITING)::join).hasMessageContaining("Too many");
  }

  private static Message reply(Message query, int code) {
    Message reply = new Message(query.getHeader().getID());
    reply.getHeader().setFlag(Flags.QR);
    reply.getHeader().setRcode(code);
    reply.addRecord(query.getQuestion(), Section.QUESTION);
    return reply;
  }

  private static byte[] answer(Message query, int addresses) {
    Message reply = reply(query, Rcode.NOERROR);
    Name name = query.getQuestion().getName();
    for (int i = 1; i <= addresses; i++) {
      reply.addRecord(
          new ARecord(name, DClass.IN, 60, Addresses.parse("192.0.2." + i)), Section.ANSWER);
    }
    return reply.toWire();
  }

  private void serve() {
    while (!dns.isClosed()) {
      DatagramPacket packet = new DatagramPacket(new byte[512], 512);
      try {
        dns.receive(packet);
        questions.incrementAndGet();
        packet.setData(answers.apply(new Message(packet.getData())));
        if (packet.getLength() > 0) {
          dns.send(packet);
        }
      } catch (IOException e) {
        if (!dns.isClosed()) {
          throw new UncheckedIOException(e);
        }
      }
    }
  }

  @Override
  public Instant instant() {
    return Instant.EPOCH.plus(ahead);
  }

  @Override
  public long nanoTime() {
    return ahead.toNanos();
  }

  @Override
  public Scheduler newScheduler(String threadName) {
    return SYSTEM.newScheduler(threadName);
  }
}
