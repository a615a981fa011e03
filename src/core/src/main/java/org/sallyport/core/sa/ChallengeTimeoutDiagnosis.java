package org.sallyport.core.sa;

import org.sallyport.core.esp.SaSet;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.secagree.Mode;

/** Says why a challenge was never answered. To the SIP layer all these cases look the same. */
final class ChallengeTimeoutDiagnosis {
  private ChallengeTimeoutDiagnosis() {}

  static Refusal explain(SaSet set, SaBackend.InboundTraffic inboundTraffic) {
    String from = Addresses.text(set.ueAddress());
    return switch (inboundTraffic) {
      case NOTHING ->
          set.mode() == Mode.UDP_TUNNEL
              ? new Refusal(
                  AccessReason.NO_TUNNEL_ARRIVED,
                  "No ESP in UDP arrived from "
                      + from
                      + " after the challenge. Let UDP port 4500 and IP fragments pass between the NAT and the P-CSCF, both ways.")
              : new Refusal(
                  AccessReason.NO_ESP_ARRIVED,
                  "No ESP arrived from "
                      + from
                      + " after the challenge. Either the 401 did not reach the phone, the phone gave up, or something on the path blocks IP protocol 50.");
      case ONLY_BAD_ESP ->
          new Refusal(
              AccessReason.ESP_INTEGRITY_FAILED,
              "ESP arrived from "
                  + from
                  + " and failed its check. The phone has another IK, or did not choose "
                  + set.transform()
                  + ".");
      case GOOD_ESP ->
          new Refusal(
              AccessReason.CHALLENGE_UNANSWERED,
              "ESP from "
                  + from
                  + " passed its check, but no REGISTER came out of it. This host's firewall probably drops the decrypted packets: let it accept UDP and TCP to the ports "
                  + set.pcscf().portS().number()
                  + " and "
                  + set.pcscf().portC().number()
                  + ", as in docs/network.md.");
    };
  }
}
