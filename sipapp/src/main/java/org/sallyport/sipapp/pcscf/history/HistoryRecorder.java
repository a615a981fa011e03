package org.sallyport.sipapp.pcscf.history;

import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import org.sallyport.core.history.BoundedMap;
import org.sallyport.core.history.Event;
import org.sallyport.core.history.History;
import org.sallyport.core.history.Packet;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.Transport;
import org.sallyport.core.sa.SaSetEntry;
import org.sallyport.core.sa.SaSetState;
import org.sallyport.core.text.Token;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.transaction.MessageObserver;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.common.Register;
import org.sallyport.sipapp.pcscf.access.UeLocator;

/**
 * Files all SIP to and from phones, their REGISTERs inside the core, and their SA sets' changes.
 */
public final class HistoryRecorder implements MessageObserver {
  private static final int MAX_REGISTERS = 8192;
  private static final Pattern UNPRINTABLE = Pattern.compile("[^!-~]");

  private final CoreTopology topology;
  private final UeLocator phones;
  private final History history;

  /** The users of recent REGISTERs, since a response names none. */
  private final BoundedMap<Integer, Impi> byTransaction = new BoundedMap<>(MAX_REGISTERS);

  public HistoryRecorder(CoreTopology topology, UeLocator phones, History history) {
    this.topology = topology;
    this.phones = phones;
    this.history = history;
  }

  @Override
  public void passed(SipMessage message, Flow flow, boolean sent) {
    boolean inCore = topology.isOnCore(flow);
    boolean register = message.method().equals("REGISTER");
    if (inCore && !register) {
      return;
    }
    Optional<Impi> named = register ? user(message, inCore) : Optional.empty();
    if (!inCore && message.isRequest()) {
      named.ifPresent(impi -> history.link(impi, flow.remote().getAddress()));
    }
    Optional<SaSetEntry> set = inCore ? Optional.empty() : phones.setOf(flow);
    String who =
        named
            .or(() -> phones.userAt(flow))
            .map(Impi::value)
            .orElseGet(() -> Addresses.text(flow.remote().getAddress()));
    Event.Kind kind = inCore ? Event.Kind.CORE : sent ? Event.Kind.TO_PHONE : Event.Kind.FROM_PHONE;
    history.add(
        who,
        kind,
        summary(message),
        inCore ? "" : way(flow, set),
        Optional.of(
            new Packet(
                "sip",
                flow.transport() != Transport.UDP,
                sent ? flow.local() : flow.remote(),
                sent ? flow.remote() : flow.local(),
                MaskedMessage.hasPrivateBody(message)
                    ? MaskedMessage.octets(message)
                    : message.octets(),
                MaskedMessage::octets)));
  }

  public void changed(SaSetEntry entry, SaSetState state) {
    history.add(
        entry.impi().value(),
        Event.Kind.SA,
        state.name().toLowerCase(Locale.ROOT),
        entry.description(),
        Optional.empty());
  }

  private Optional<Impi> user(SipMessage message, boolean inCore) {
    int transaction = Objects.hash(message.callId(), message.sequence());
    if (inCore || !message.isRequest()) {
      return byTransaction.get(transaction);
    }
    Optional<Impi> named = Register.in(message).map(Register::impi);
    named.ifPresent(impi -> byTransaction.put(transaction, impi));
    return named;
  }

  private static String summary(SipMessage message) {
    String method =
        Token.is(message.method())
            ? message.method()
            : UNPRINTABLE.matcher(message.method()).replaceAll("?");
    String brief = method.substring(0, Math.min(method.length(), 32));
    return message.isRequest() ? brief : message.status() + " (" + brief + ")";
  }

  private static String way(Flow flow, Optional<SaSetEntry> set) {
    String protection =
        set.map(entry -> ", ESP " + name(entry))
            .orElse(flow.transport() == Transport.TLS ? "" : ", clear");
    return Addresses.hostPort(flow.remote()) + " " + flow.transport() + protection;
  }

  private static String name(SaSetEntry entry) {
    return "set " + entry.set().pcscf().spiS();
  }
}
