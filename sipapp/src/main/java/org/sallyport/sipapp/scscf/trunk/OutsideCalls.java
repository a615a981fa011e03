package org.sallyport.sipapp.scscf.trunk;

import java.time.Instant;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.reason.CallReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.reason.RouteReason;
import org.sallyport.core.settings.CallKeys;
import org.sallyport.core.settings.Route;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.core.settings.UserKeys;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sipapp.chain.ChainRequest;

/** The calls that this S-CSCF has sent out by routes, counted for each user. It is not stored. */
public final class OutsideCalls {
  private final SettingsSource config;
  private final InstantSource clock;
  private final Map<Key, Call> calls = new HashMap<>();
  private final Map<Impu, Integer> counts = new HashMap<>();

  private record Key(String callId, String callerTag) {
    static Key ofCaller(SipMessage request) {
      return new Key(request.callId(), request.fromTag().orElse(""));
    }

    static Stream<Key> ofEither(SipMessage request) {
      return Stream.of(ofCaller(request), new Key(request.callId(), request.toTag().orElse("")));
    }
  }

  private record Call(Impu user, Instant started, Optional<Route> route) {}

  public OutsideCalls(SettingsSource config, InstantSource clock) {
    this.config = config;
    this.clock = clock;
  }

  /** Counts the INVITE until it fails, or its call ends. */
  public synchronized void admit(Impu user, ChainRequest invite) throws Refusal {
    Key key = Key.ofCaller(invite.message());
    int most = config.get(UserKeys.MAX_OUTSIDE_CALLS);
    if (calls.containsKey(key)) {
      return; // A server forks, or tries again.
    }
    if (counts.getOrDefault(user, 0) >= most) {
      throw new Refusal(
          RouteReason.TOO_MANY_OUTSIDE_CALLS,
          "The caller has " + most + " calls to other networks already (max-outside-calls).");
    }
    if (calls.size() >= config.get(CallKeys.MAX_CALLS)) {
      throw new Refusal(
          CallReason.TOO_MANY_CALLS,
          "There are " + calls.size() + " calls to other networks (max-calls).");
    }
    calls.put(key, new Call(user, clock.instant(), Optional.empty()));
    counts.merge(user, 1, Integer::sum);
    invite
        .context()
        .whenEnded(
            response -> {
              if (response.filter(sent -> sent.status() < 300).isEmpty()) {
                remove(key);
              }
            });
  }

  public synchronized void routed(SipMessage request, Route route) {
    calls.computeIfPresent(
        Key.ofCaller(request),
        (key, call) -> new Call(call.user, call.started, Optional.of(route)));
  }

  /** The route by which the call of this request left. */
  public synchronized Optional<Route> routeOf(SipMessage inDialog) {
    return Optional.ofNullable(calls.get(Key.ofCaller(inDialog))).flatMap(Call::route);
  }

  /**
   * A request in a dialog is passing to a hop or from one. A BYE that the hop refuses ends nothing.
   */
  public void passing(ChainRequest request, boolean isFromHop) {
    if (request.is("BYE")) {
      SipMessage bye = request.message();
      request
          .context()
          .whenEnded(
              response -> {
                int status = response.map(SipMessage::status).orElse(0);
                if (isFromHop
                    || status / 100 == 2
                    || status == 408
                    || status == 480
                    || status == 481) {
                  Key.ofEither(bye).forEach(this::remove);
                }
              });
    }
  }

  /** Forgets the calls whose BYE never came this way. */
  public synchronized void sweep() {
    Instant oldest = clock.instant().minus(config.get(CallKeys.MAX_CALL_DURATION));
    calls.entrySet().stream()
        .filter(call -> call.getValue().started.isBefore(oldest))
        .map(Map.Entry::getKey)
        .toList()
        .forEach(this::remove);
  }

  private synchronized void remove(Key key) {
    Call call = calls.remove(key);
    if (call != null) {
      counts.computeIfPresent(call.user, (user, count) -> count == 1 ? null : count - 1);
    }
  }
}
