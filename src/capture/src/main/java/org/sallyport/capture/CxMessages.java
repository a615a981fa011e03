package org.sallyport.capture;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.sallyport.core.aka.Ck;
import org.sallyport.core.aka.Ik;
import org.sallyport.core.aka.Rand;
import org.sallyport.core.aka.Res;
import org.sallyport.core.aka.SessionKeys;
import org.sallyport.core.history.Event;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.Sar;
import org.sallyport.cx.diameter.CxAvp;
import org.sallyport.cx.diameter.CxCommand;
import org.sallyport.diameter.Avps;
import org.sallyport.diameter.BaseAvp;
import org.sallyport.diameter.Result;

/** Draws Cx on its user's ladder, and takes the vectors and the refusals from it (TS 29.229). */
record CxMessages(PhoneTable phones, AkaVectors vectors) {
  static final int APPLICATION = 16_777_216;

  /** As on a server's ladder, LIR is left out. */
  private static final Map<Integer, String> NAMES =
      Map.of(
          CxCommand.USER_AUTHORIZATION.code(), "UA",
          CxCommand.SERVER_ASSIGNMENT.code(), "SA",
          CxCommand.MULTIMEDIA_AUTH.code(), "MA",
          CxCommand.REGISTRATION_TERMINATION.code(), "RT",
          CxCommand.PUSH_PROFILE.code(), "PP");

  /** In the order of their values. */
  private static final List<Sar.Type> TYPES = List.of(Sar.Type.values());

  void accept(DiameterMessage message) {
    String name = NAMES.get(message.command());
    if (name == null) {
      return;
    }
    boolean isToHss = !name.equals("RT") && !name.equals("PP");
    if (message.isRequest()) {
      userOf(message.avps()).ifPresent(phone -> request(phone, name, isToHss, message));
      return;
    }
    message.avps().groups(CxAvp.SIP_AUTH_DATA_ITEM).forEach(this::takeVector);
    phones
        .find(message.session())
        .filter(message::isFirstSightingFor)
        .ifPresent(phone -> answer(phone, name, isToHss, message));
  }

  private Optional<CapturedPhone> userOf(Avps avps) {
    return avps.find(BaseAvp.USER_NAME, Avps::text)
        .map(RegisterMessage::name)
        .filter(name -> !name.isEmpty())
        .map(
            name ->
                phones
                    .find(new PhoneKey.Name(name))
                    .or(() -> phones.find(new PhoneKey.Name(Who.userPart(name))))
                    .orElseGet(() -> named(name)));
  }

  private CapturedPhone named(String impi) {
    CapturedPhone phone = phones.create();
    phone.impi = impi;
    phones.name(phone, impi);
    return phone;
  }

  private void request(CapturedPhone phone, String name, boolean isToHss, DiameterMessage message) {
    if (!message.isFirstSightingFor(phone)) {
      return;
    }
    phones.index(phone, message.session());
    String detail =
        message
            .avps()
            .find(CxAvp.SERVER_ASSIGNMENT_TYPE, Avps::number)
            .filter(type -> type < TYPES.size())
            .map(type -> TYPES.get(type.intValue()).name())
            .orElse("");
    phone.ladder.add(message.stamp(), Event.Kind.HSS, name + "R", detail);
    if (isToHss) {
      phone.hssAsked = message.stamp();
    } else if (name.equals("RT")) {
      phone.registration.unbindAll();
    }
  }

  private static void answer(
      CapturedPhone phone, String name, boolean isToHss, DiameterMessage message) {
    Result result = Result.read(message.avps());
    phone.ladder.add(message.stamp(), Event.Kind.HSS, name + "A", "result " + result.code());
    if (isToHss) {
      phone.hssAsked = null;
      phone.hssRefusal = result.isSuccess() ? null : refusal(phone, name, CxResult.of(result));
      if (phone.hssRefusal != null) {
        phone.registration.fault(message.stamp(), phone.hssRefusal);
      }
    }
  }

  private static Refusal refusal(CapturedPhone phone, String name, CxResult result) {
    if (result.equals(CxResult.USER_UNKNOWN)) {
      return new Refusal(
          CoreReason.UNKNOWN_SUBSCRIBER,
          "The HSS does not know "
              + phone.impi
              + ". Add the subscriber, or check the home domain.");
    }
    if (result.equals(CxResult.IDENTITIES_DONT_MATCH)) {
      return new Refusal(
          CoreReason.IDENTITIES_DONT_MATCH,
          "The public identity in the REGISTER is not an identity of "
              + phone.impi
              + ". Compare them in the HSS.");
    }
    String answered = "The HSS answers the " + name + "R with " + result;
    if (name.equals("MA")
        && phone
            .registration
            .latest(one -> one.answer == Attempt.Answer.AUTS && one.status == 0)
            .isPresent()) {
      return new Refusal(
          CoreReason.BAD_AUTS,
          answered
              + ", when the SIM asks to resynchronise. Check K and OPc, or raise the subscriber's SQN in the HSS.");
    }
    boolean lasting =
        result instanceof CxResult.Experimental || result.equals(CxResult.AUTHORIZATION_REJECTED);
    return new Refusal(
        lasting ? CoreReason.HSS_REFUSED : CoreReason.HSS_FAILED,
        answered + ". Its log has the cause.");
  }

  /** SIP-Authenticate is RAND and then AUTN (TS 29.228 7.9.3). */
  private void takeVector(Avps item) {
    Optional<Rand> rand =
        item.find(CxAvp.SIP_AUTHENTICATE, octets -> octets)
            .filter(octets -> octets.length >= Rand.LENGTH)
            .map(octets -> new Rand(Arrays.copyOf(octets, Rand.LENGTH)));
    if (rand.isEmpty()) {
      return;
    }
    Optional<Ck> ck = secret(item, CxAvp.CONFIDENTIALITY_KEY, Ck::new);
    Optional<Ik> ik = secret(item, CxAvp.INTEGRITY_KEY, Ik::new);
    if (ck.isPresent() && ik.isPresent()) {
      vectors.put(rand.get(), new SessionKeys(ck.get(), ik.get()));
    }
    secret(item, CxAvp.SIP_AUTHORIZATION, Res::new)
        .ifPresent(xres -> vectors.put(rand.get(), xres));
  }

  /** Empty if it has the wrong length, or was overwritten with one octet, as in a trace. */
  private static <T> Optional<T> secret(Avps item, CxAvp avp, Function<byte[], T> type) {
    try {
      return item.find(avp, octets -> octets)
          .filter(
              octets -> IntStream.range(0, octets.length).anyMatch(at -> octets[at] != octets[0]))
          .map(type);
    } catch (IllegalArgumentException wrongLength) {
      return Optional.empty();
    }
  }
}
