package org.sallyport.policy.rx;

import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.stream.Collectors;
import org.sallyport.core.history.BoundedMap;
import org.sallyport.core.history.Event;
import org.sallyport.core.history.History;
import org.sallyport.core.history.Packet;
import org.sallyport.core.policy.PolicyListener;
import org.sallyport.core.policy.PolicySessionKey;
import org.sallyport.diameter.Avps;
import org.sallyport.diameter.BadMessageException;
import org.sallyport.diameter.MessageObserver;
import org.sallyport.diameter.Result;

/** Files each Rx message under its session's phone. Rx carries no keys. */
final class RxRecorder implements MessageObserver {
  private static final int MAX_RECENT = 8192;

  private final History history;
  private final PolicyListener sessions;

  /** For the messages that open a session or follow its end. */
  private final BoundedMap<PolicySessionKey, String> recent = new BoundedMap<>(MAX_RECENT);

  RxRecorder(History history, PolicyListener sessions) {
    this.history = history;
    this.sessions = sessions;
  }

  void expect(PolicySessionKey key, String who) {
    recent.put(key, who);
  }

  @Override
  public void observe(byte[] message, InetSocketAddress from, InetSocketAddress to) {
    ByteBuffer header = ByteBuffer.wrap(message);
    boolean isRequest = header.get(4) < 0;
    int code = header.getInt(4) & 0xffffff;
    for (RxCommand command : RxCommand.values()) {
      if (command.code() == code) {
        Avps.ofMessage(message)
            .ifPresent(
                avps ->
                    file(
                        command, isRequest, avps, new Packet("diameter", true, from, to, message)));
      }
    }
  }

  private void file(RxCommand command, boolean isRequest, Avps avps, Packet packet) {
    Optional<PolicySessionKey> key = RxClient.keyOf(avps);
    Optional<String> who = key.flatMap(known -> recent.get(known).or(() -> sessions.whose(known)));
    if (who.isEmpty()) {
      return;
    }
    expect(key.orElseThrow(), who.get());
    boolean isOurs = command == RxCommand.AA || command == RxCommand.SESSION_TERMINATION;
    history.add(
        who.get(),
        isOurs == isRequest ? Event.Kind.TO_POLICY : Event.Kind.FROM_POLICY,
        command.abbreviation(isRequest),
        detail(avps, isRequest),
        Optional.of(packet));
  }

  private static String detail(Avps avps, boolean isRequest) {
    try {
      return isRequest
          ? avps.groups(RxAvp.MEDIA_COMPONENT_DESCRIPTION).stream()
              .map(component -> AaRequests.typeOf(component).word())
              .collect(Collectors.joining(", "))
          : "result " + Result.read(avps).code();
    } catch (BadMessageException e) {
      return "malformed";
    }
  }
}
