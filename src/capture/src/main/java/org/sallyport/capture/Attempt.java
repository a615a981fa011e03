package org.sallyport.capture;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sallyport.capture.packet.Stamp;
import org.sallyport.core.aka.Rand;
import org.sallyport.core.reason.Reason;
import org.sallyport.core.reason.Refusal;

/** One attempt to register: a REGISTER, and those that answer its challenges. */
final class Attempt {
  /** What the latest REGISTER does about the challenge before it. */
  enum Answer {
    NONE,
    RESPONSE,
    AUTS,
    MAC_FAILURE
  }

  /** Whether the capture has only the first lines of its latest request or final response. */
  boolean isCut;

  final Stamp started;
  PhoneKey.Registration callId;

  // The latest REGISTER.
  long sequence = -1;
  Stamp requested;
  Answer answer = Answer.NONE;
  boolean isProtected;
  boolean isOnProtectedPorts;

  /**
   * Zero if it was seen on the phone's link. Otherwise the number of Vias that it was seen with.
   */
  int relayedVias;

  /** What it proves about the mechanism, if that is not IPsec. */
  String mechanism = "";

  /** Which of the user's contacts it is for, and that contact's URI. */
  String contact = "";

  String contactUri = "";
  boolean deregisters;

  /** Whether its digest does not fit XRES. */
  boolean isWrongResponse;

  // Its final response.
  int status;
  String statusLine = "";
  Stamp responded;
  @Nullable Refusal warning;

  /** Whether the P-CSCF has forwarded the REGISTER, or sent a provisional response. */
  boolean isTakenUp;

  /** The latest final response between the CSCFs. */
  String coreStatusLine = "";

  /** How often the REGISTER was sent again after its response. */
  int repeats;

  // The security agreement. The headers are kept as text, which is smaller.
  List<String> securityClient = List.of();
  List<String> securityServer = List.of();
  boolean isOfferKnown;
  boolean agreedTls;
  @Nullable AgreedSas set;

  // The latest challenge.
  String nonce = "";
  Optional<Rand> rand = Optional.empty();
  int resynchronisations;

  /** The sentence that shows a NAT, or empty. */
  String nat = "";

  final Map<Reason, Refusal> faults = new HashMap<>();

  Attempt(PhoneKey.Registration callId, Stamp started) {
    this.callId = callId;
    this.started = started;
    requested = started;
    responded = started;
  }

  boolean isChallenged() {
    return status == 401 || status == 407;
  }

  boolean isAccepted() {
    return status / 100 == 2;
  }

  boolean offersIpsec() {
    return securityClient.stream()
        .anyMatch(line -> line.toLowerCase(Locale.ROOT).contains("ipsec-3gpp"));
  }

  /** The next REGISTER. */
  void advance(long next, Stamp stamp) {
    sequence = next;
    requested = stamp;
    answer = Answer.NONE;
    isWrongResponse = false;
    status = 0;
    warning = null;
    isTakenUp = false;
    coreStatusLine = "";
    repeats = 0;
  }

  /** Roughly the heap that it takes. */
  int size() {
    int size = 1500 + 800 * faults.size();
    for (String line : securityClient) {
      size += 50 + 2 * line.length();
    }
    for (String line : securityServer) {
      size += 50 + 2 * line.length();
    }
    return size;
  }
}
