package org.sallyport.sipapp.pcscf.call;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.policy.MediaComponent;
import org.sallyport.core.policy.SdpMapping;
import org.sallyport.core.sdp.SdpParser;
import org.sallyport.core.sdp.UnusableSdpException;
import org.sallyport.core.settings.CallKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sip.message.BodyParts;
import org.sallyport.sip.message.SipMessage;

/**
 * Pairs the offers and answers of a leg's dialogs (RFC 6337 2), and asks for the bearer at each
 * answer (TS 29.214 A.1). Without a policy function it reads no SDP.
 */
final class LegMedia {
  /** A further one gets its bearer when it answers the call. */
  static final int MAX_EARLY_DIALOGS = 16;

  private static final Set<String> NEGOTIATING = Set.of("INVITE", "UPDATE", "PRACK");

  private final Leg leg;
  private final List<Negotiation> dialogs = new ArrayList<>(1);

  private static final class Negotiation {
    final String calleeTag;
    List<MediaComponent> agreed = List.of();

    /** From a response to an INVITE that had none. */
    byte @Nullable [] offer;

    boolean ueOffers;

    /** After a later exchange, the SDP in the INVITE's responses is only a repetition. */
    boolean superseded;

    Negotiation(String calleeTag) {
      this.calleeTag = calleeTag;
    }
  }

  LegMedia(Leg leg) {
    this.leg = leg;
  }

  /** For a request in a dialog. */
  CompletableFuture<?> request(SipMessage request, boolean fromUe) {
    Optional<Negotiation> known = find(leg.key.calleeTag(request, fromUe));
    if (known.isEmpty()) {
      return CallServices.DONE;
    }
    Negotiation dialog = known.get();
    byte[] offer = dialog.offer;
    if (request.method().equals("INVITE")) {
      dialog.superseded = false;
    } else if (offer != null
        && dialog.ueOffers != fromUe
        && (request.method().equals("PRACK") || request.method().equals("ACK"))) {
      Optional<byte[]> answer = sdp(request);
      if (answer.isPresent()) {
        dialog.offer = null;
        dialog.superseded = true;
        return agree(dialog, offer, answer.get(), fromUe) ? provide(dialog) : CallServices.DONE;
      }
    }
    return CallServices.DONE;
  }

  /**
   * For a provisional or successful response.
   *
   * @param confirms whether it is the 2xx that picks one of the early dialogs
   */
  CompletableFuture<?> response(
      SipMessage request, boolean requestFromUe, SipMessage response, boolean confirms) {
    if (!leg.call.services.policy().isEnabled() || !NEGOTIATING.contains(request.method())) {
      return CallServices.DONE;
    }
    String tag = leg.key.calleeTag(response, requestFromUe);
    if (confirms) {
      dialogs.removeIf(other -> !other.calleeTag.equals(tag));
    }
    Optional<byte[]> sdp = sdp(response);
    if (find(tag).isEmpty() && sdp.isPresent() && dialogs.size() < MAX_EARLY_DIALOGS) {
      dialogs.add(new Negotiation(tag));
    }
    Optional<Negotiation> dialog = find(tag);
    boolean changed =
        sdp.isPresent()
            && dialog.isPresent()
            && read(dialog.get(), request, requestFromUe, sdp.get());
    return dialog.filter(any -> changed || confirms).map(this::provide).orElse(CallServices.DONE);
  }

  /** What the confirmed dialog has agreed on. */
  List<MediaComponent> agreed() {
    return dialogs.isEmpty() ? List.of() : dialogs.get(0).agreed;
  }

  /** A re-INVITE that fails undoes its early answer (RFC 3261 14.1). */
  CompletableFuture<?> restore(List<MediaComponent> before) {
    Negotiation dialog = dialogs.get(0);
    dialog.agreed = before;
    return provide(dialog);
  }

  /** Whether the SDP was an answer that changed something. */
  private boolean read(Negotiation dialog, SipMessage request, boolean requestFromUe, byte[] sdp) {
    boolean isInvite = request.method().equals("INVITE");
    if (isInvite && dialog.superseded) {
      return false;
    }
    Optional<byte[]> offer = sdp(request);
    if (offer.isPresent()) {
      dialog.superseded |= !isInvite;
      return agree(dialog, offer.get(), sdp, !requestFromUe);
    }
    if (isInvite && sdp.length <= SdpParser.MAX_OCTETS) {
      dialog.offer = sdp;
      dialog.ueOffers = !requestFromUe;
    }
    return false;
  }

  private boolean agree(Negotiation dialog, byte[] offer, byte[] answer, boolean ueAnswers) {
    SettingsSource config = leg.call.services.config();
    SdpMapping mapping =
        new SdpMapping(
            leg.address,
            1000L * config.get(CallKeys.MAX_AUDIO_RATE),
            1000L * config.get(CallKeys.MAX_VIDEO_RATE));
    List<MediaComponent> before = dialog.agreed;
    try {
      List<MediaComponent> now =
          mapping.components(
              SdpParser.parse(ueAnswers ? answer : offer),
              SdpParser.parse(ueAnswers ? offer : answer),
              ueAnswers,
              before);
      if (now.equals(before)) {
        return false;
      }
      dialog.agreed = now;
      return true;
    } catch (UnusableSdpException e) {
      leg.bearer.unusable(e.why());
      return false;
    }
  }

  private CompletableFuture<?> provide(Negotiation dialog) {
    return leg.bearer.provide(
        dialog.agreed,
        dialogs.stream().anyMatch(other -> !other.equals(dialog) && !other.agreed.isEmpty()));
  }

  private Optional<Negotiation> find(String calleeTag) {
    return dialogs.stream().filter(dialog -> dialog.calleeTag.equals(calleeTag)).findFirst();
  }

  private static Optional<byte[]> sdp(SipMessage message) {
    return BodyParts.ofType(message, "application/sdp");
  }
}
