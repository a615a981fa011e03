package org.sallyport.sipapp.pcscf.register;

import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.sallyport.core.access.NonIpsecChallenges;
import org.sallyport.core.aka.Ck;
import org.sallyport.core.aka.Ik;
import org.sallyport.core.aka.SessionKeys;
import org.sallyport.core.bytes.Octets;
import org.sallyport.core.digest.DigestParameters;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.sa.Proposal;
import org.sallyport.core.sa.SaSetEntry;
import org.sallyport.core.sa.SaTable;
import org.sallyport.core.secagree.KeptOffer;
import org.sallyport.core.secagree.MalformedHeaderException;
import org.sallyport.core.secagree.MechanismList;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.sip.message.HeaderField;
import org.sallyport.sipapp.chain.ChainResponse;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;

/** Takes CK and IK out of the challenge, and makes the temporary SAs of them (TS 33.203 7.2). */
record ChallengeToPhone(
    SettingsSource config, InstantSource clock, SaTable table, NonIpsecChallenges withoutSas)
    implements Interceptor<ChainResponse<RegisterRequest>> {
  private static final String HEADER = "WWW-Authenticate";

  @Override
  public Step intercept(ChainResponse<RegisterRequest> response) throws Refusal {
    List<DigestParameters> challenges = takeKeysOut(response);
    RegisterRequest request = response.request();
    // A 401 with no challenge sends a plain SIM to Early IMS (TR 33.978 6.2.6 case 5).
    if (response.status() != 401 || challenges.isEmpty()) {
      return Step.NEXT;
    }
    if (request.negotiation().isPresent()) {
      throw new Refusal(
          AccessReason.UNEXPECTED_ANSWER,
          "The S-CSCF did not take the answer. The phone must register anew.");
    }
    DigestParameters challenge = challenges.get(0);
    String nonce = challenge.get("nonce").orElse("");
    if (request.mechanism != AccessMechanism.IPSEC) {
      MechanismList offer = request.mechanisms("Security-Client").signalling();
      Instant expires = clock.instant().plus(config.get(SettingKeys.REG_AWAIT_AUTH));
      withoutSas.add(
          request.contactKey(),
          new NonIpsecChallenges.Sent(nonce, request.source(), KeptOffer.of(offer), expires));
      if (request.mechanism == AccessMechanism.TLS && !offer.isEmpty()) {
        response.setHeader(
            "Security-Server", config.get().securityPolicy().announcement().toString());
      }
      return Step.NEXT;
    }
    Proposal proposal =
        request.proposal.orElseThrow(
            () ->
                new Refusal(
                    AccessReason.NO_SECURITY_CLIENT,
                    "The phone must authenticate again, and offers no Security-Client for new SAs.",
                    Map.of(
                        "Security-Server",
                        config.get().securityPolicy().announcement().toString())));
    // Security-Server is written only for SAs that are there.
    SaSetEntry temporary = table.challenge(proposal, keys(challenge), nonce);
    response.setHeader(
        "Security-Server", temporary.negotiation().orElseThrow().securityServer().toString());
    return Step.NEXT;
  }

  /**
   * From every challenge of any response. One that cannot be read might hide keys, and is refused.
   */
  private static List<DigestParameters> takeKeysOut(ChainResponse<?> response) throws Refusal {
    List<DigestParameters> challenges = new ArrayList<>();
    try {
      for (HeaderField line : response.message().select(HEADER)) {
        challenges.add(line.as(DigestParameters.class, DigestParameters::parse));
      }
    } catch (MalformedHeaderException e) {
      throw new Refusal(
          AccessReason.CHALLENGE_WITHOUT_KEYS,
          "The S-CSCF's challenge is malformed: " + e.getMessage() + ".");
    }
    response.setHeader(
        HEADER, challenges.stream().map(one -> one.without("ck", "ik").headerValue()).toList());
    return challenges;
  }

  private static SessionKeys keys(DigestParameters challenge) throws Refusal {
    try {
      return new SessionKeys(
          new Ck(Octets.parseHex(challenge.require("ck"))),
          new Ik(Octets.parseHex(challenge.require("ik"))));
    } catch (MalformedHeaderException | IllegalArgumentException e) {
      throw new Refusal(
          AccessReason.CHALLENGE_WITHOUT_KEYS,
          "The S-CSCF's challenge has no usable keys, so no SAs can be made.");
    }
  }
}
