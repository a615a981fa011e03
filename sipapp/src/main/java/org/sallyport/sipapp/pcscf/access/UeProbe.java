package org.sallyport.sipapp.pcscf.access;

import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.Transport;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.sa.SaSetEntry;
import org.sallyport.core.sa.SaTable;
import org.sallyport.sip.message.HeaderField;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.Tokens;
import org.sallyport.sip.transport.PeerChannel;

/**
 * Finds out, by an OPTIONS under its SAs, whether a phone is still there. One that has lost power
 * or its address has not de-registered, and its SAs would keep the next phone out.
 */
public final class UeProbe {
  /** Time for three transmissions, and for the network to page an idle phone. */
  public static final Duration TIMEOUT = Duration.ofSeconds(10);

  static final int MAX_PROBES = 2000;

  private final SaTable table;
  private final BiFunction<SipMessage, PeerChannel, CompletableFuture<SipMessage>> sender;
  private final Map<SaSetEntry, CompletableFuture<Boolean>> running = new ConcurrentHashMap<>();

  public UeProbe(
      SaTable table, BiFunction<SipMessage, PeerChannel, CompletableFuture<SipMessage>> sender) {
    this.table = table;
    this.sender = sender;
  }

  /**
   * Gives whether any response has come under the phone's SAs. Fails if too many probes are under
   * way.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // A request always gets a final response.
  public CompletableFuture<Boolean> answers(SaSetEntry set) {
    if (running.size() >= MAX_PROBES) {
      return CompletableFuture.failedFuture(
          Refusal.forNow(
              AccessReason.REGISTRATION_STORM, MAX_PROBES + " phones are being probed already."));
    }
    CompletableFuture<Boolean> result = new CompletableFuture<>();
    CompletableFuture<Boolean> earlier = running.putIfAbsent(set, result);
    if (earlier != null) {
      return earlier;
    }
    SaSetEntry via =
        table.outbound(set.contactKey()).filter(any -> set.carriesService()).orElse(set);
    ProbeChannel channel = new ProbeChannel(SaChannel.forRequest(table, via, Transport.UDP));
    sender
        .apply(options(via.set()), channel)
        .thenRun(
            () -> {
              running.remove(set);
              result.complete(channel.answered);
            });
    return result;
  }

  private static SipMessage options(SaSet set) {
    String phone = "sip:" + Addresses.hostPort(set.ue().portS().at(set.ueAddress()));
    String own = "<sip:" + Addresses.hostPort(set.pcscf().portS().at(set.pcscfAddress())) + ">";
    return SipMessage.request(
        "OPTIONS",
        phone,
        List.of(
            new HeaderField("Max-Forwards", "70"),
            new HeaderField("From", own + ";tag=" + Tokens.next()),
            new HeaderField("To", "<" + phone + ">"),
            new HeaderField("Call-ID", Tokens.next()),
            new HeaderField("CSeq", "1 OPTIONS")),
        new byte[0]);
  }

  /** Tells the phone's response from one that the transaction has made up. */
  private static final class ProbeChannel implements PeerChannel {
    private final SaChannel sas;
    private volatile boolean answered;

    ProbeChannel(SaChannel sas) {
      this.sas = sas;
    }

    @Override
    public Object peer() {
      return sas.peer();
    }

    @Override
    public Optional<Flow> flow() {
      return sas.flow();
    }

    @Override
    public InetSocketAddress sentBy() {
      return sas.sentBy();
    }

    @Override
    public Duration t1() {
      return sas.t1();
    }

    @Override
    public Duration responseTimeout() {
      return TIMEOUT;
    }

    @Override
    public void admitResponse(Flow arrival) throws Refusal {
      sas.admitResponse(arrival);
      answered = true;
    }
  }
}
