package org.sallyport.sipapp.pcscf.call;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.call.BearerFate;
import org.sallyport.core.call.CallParty;
import org.sallyport.core.call.CallRecord;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.policy.BearerLoss;
import org.sallyport.core.policy.MediaComponent;
import org.sallyport.core.policy.PolicyAnswer;
import org.sallyport.core.policy.PolicyAnswer.Outcome;
import org.sallyport.core.policy.PolicySessionKey;
import org.sallyport.core.policy.ServiceInformation;
import org.sallyport.core.reason.CallReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.CallKeys;
import org.sallyport.core.settings.WithoutBearer;
import org.sallyport.sipapp.pcscf.policy.AfSession;

/** A leg's policy session, and what has become of it. */
final class LegBearer {
  private final Leg leg;
  private final PolicySessionKey key;
  private @Nullable AfSession session;
  private List<MediaComponent> sent = List.of();
  private boolean sentForSeveral;
  private boolean withoutVideo;

  /** It was closed, or its first request failed. Asking again can abort Open5GS's PCRF. */
  private boolean finished;

  private BearerFate fate;
  private String detail;

  LegBearer(Leg leg, PolicySessionKey key, CallParty party) {
    this.leg = leg;
    this.key = key;
    fate = party.bearer();
    detail = party.bearerDetail();
  }

  PolicySessionKey key() {
    return key;
  }

  BearerFate fate() {
    return fate;
  }

  String detail() {
    return detail;
  }

  /** Takes over the last run's session. */
  void recover() {
    if (fate == BearerFate.GRANTED) {
      session();
    }
  }

  /**
   * Completes on the call's thread, once the policy function has answered or stayed silent.
   *
   * @param several whether other early dialogs keep their flows (TS 29.214 A.3.1)
   */
  CompletableFuture<?> provide(List<MediaComponent> agreed, boolean several) {
    List<MediaComponent> wanted = withoutVideo ? audioOf(agreed) : agreed;
    if (finished || (wanted.equals(sent) && (several || !sentForSeveral))) {
      return CallServices.DONE;
    }
    List<MediaComponent> all = new ArrayList<>(wanted);
    List<MediaComponent> dropped =
        sent.stream()
            .filter(old -> wanted.stream().noneMatch(kept -> kept.number() == old.number()))
            .toList();
    if (several) {
      sent = Stream.concat(wanted.stream(), dropped.stream()).toList();
    } else {
      dropped.forEach(old -> all.add(old.with(MediaComponent.Status.REMOVED)));
      sent = wanted;
    }
    sentForSeveral = several;
    if (all.isEmpty()) {
      return CallServices.DONE;
    }
    return session()
        .provide(
            new ServiceInformation(
                leg.contact.map(ContactKey::impi),
                leg.address,
                all,
                several,
                leg.call.serviceUrn()),
            leg.contact.flatMap(leg.call.services.signallingPaths()::functionOf))
        .thenComposeAsync(answer -> answered(answer, wanted), leg.call.thread);
  }

  private CompletableFuture<?> answered(PolicyAnswer answer, List<MediaComponent> wanted) {
    if (finished) {
      return CallServices.DONE;
    }
    if (answer.isGranted()) {
      set(BearerFate.GRANTED, withoutVideo ? detail : "");
    } else if (isOpen()) {
      failed(BearerFate.GRANTED, "a change failed, since " + answer.detail());
    } else if (answer.outcome() == Outcome.NOT_AUTHORIZED && wanted.size() > 1) {
      // Many subscribers have a PCC rule for voice, and none for video.
      withoutVideo = true;
      sent = List.of();
      detail = "no video, since " + answer.detail();
      report(detail);
      return provide(wanted, false);
    } else {
      finished = true;
      failed(fateOf(answer.outcome()), answer.detail());
    }
    return CallServices.DONE;
  }

  /** A bearer that is there stays as it is. */
  void unusable(String why) {
    if (!finished) {
      failed(isOpen() ? BearerFate.GRANTED : BearerFate.UNUSABLE_SDP, why);
    }
  }

  void close() {
    finished = true;
    if (session != null) {
      session.close();
      session = null;
    }
  }

  private void failed(BearerFate result, String why) {
    set(result, why);
    if (result != BearerFate.GRANTED
        && !leg.call.isEmergency()
        && leg.call.services.config().get(CallKeys.WITHOUT_BEARER) == WithoutBearer.FAIL) {
      leg.release(Release.noBearer(leg.key.side(), why));
    } else {
      report(why);
    }
  }

  private void report(String why) {
    leg.call
        .services
        .journal()
        .refused(
            leg.who(),
            new Refusal(
                CallReason.NO_MEDIA_BEARER,
                "The call goes on without the bearer it needs: " + why + "."));
  }

  private void lost(BearerLoss loss) {
    String why = loss.detail();
    if (session == null || (!sent.isEmpty() && sent.stream().noneMatch(loss::concerns))) {
      return;
    }
    // The first component is the audio, which is worth keeping by itself.
    if (!sent.isEmpty() && !loss.concerns(sent.get(0))) {
      failed(BearerFate.GRANTED, "no video, since " + why);
      return;
    }
    set(BearerFate.LOST, why);
    // An emergency call may still be heard over the default bearer.
    if (leg.call.isEmergency()) {
      close();
      report(why);
    } else {
      leg.release(Release.bearerLost(leg.key.side(), why));
    }
  }

  private void set(BearerFate result, String why) {
    if (result != fate || !why.equals(detail)) {
      fate = result;
      detail = CallRecord.cut(why);
      leg.call.bearerChanged(leg);
    }
  }

  private boolean isOpen() {
    return session != null && session.via().isPresent();
  }

  private AfSession session() {
    if (session == null) {
      session =
          leg.call
              .services
              .policy()
              .session(
                  key,
                  Optional.empty(),
                  leg.who(),
                  loss -> leg.call.thread.execute(() -> lost(loss)));
    }
    return session;
  }

  private static List<MediaComponent> audioOf(List<MediaComponent> components) {
    return components.stream().filter(one -> one.type() == MediaComponent.Type.AUDIO).toList();
  }

  private static BearerFate fateOf(Outcome outcome) {
    return switch (outcome) {
      case GRANTED -> BearerFate.GRANTED;
      case UNKNOWN_ADDRESS -> BearerFate.UNKNOWN_ADDRESS;
      case NOT_AUTHORIZED -> BearerFate.NOT_AUTHORIZED;
      case UNKNOWN_SESSION, REFUSED -> BearerFate.REFUSED;
      case UNREACHABLE, SILENT -> BearerFate.UNANSWERED;
    };
  }
}
