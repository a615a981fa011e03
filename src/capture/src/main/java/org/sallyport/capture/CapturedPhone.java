package org.sallyport.capture;

import java.net.InetAddress;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.sallyport.capture.packet.Gaps;
import org.sallyport.capture.packet.Hop;
import org.sallyport.capture.packet.Stamp;
import org.sallyport.core.history.Event;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.secagree.Spi;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.ViaHop;

/** All that is kept of one phone. Each part has a limit, and forgets its oldest beyond that. */
final class CapturedPhone {
  private static final int MAX_ADDRESSES = 4;
  private static final int MAX_SETS = 4;
  private static final int MAX_CALLS = 4;
  private static final int MAX_SPIS = 16;

  final long serial;

  /** Those of the whole capture. */
  final Gaps gaps;

  final Ladder ladder = new Ladder();
  final RegistrationHistory registration = new RegistrationHistory(this);

  /** Oldest first, like the others. */
  final Set<PhoneKey> keys = new LinkedHashSet<>();

  final Set<InetAddress> addresses = new LinkedHashSet<>();
  final List<AgreedSas> sets = new ArrayList<>(1);
  final List<CallLeg> calls = new ArrayList<>(0);

  /** Empty until a REGISTER or Cx names the phone. */
  String impi = "";

  /** A public identity, for a phone whose REGISTER is not in the capture. */
  String identity = "";

  /** Since when the HSS has owed an answer. */
  @Nullable Stamp hssAsked;

  /** The HSS's last answer, if that was a failure. */
  @Nullable Refusal hssRefusal;

  boolean hasUnreadEsp;
  int counted;

  private final Set<Spi> foreignSpis = new LinkedHashSet<>();

  CapturedPhone(long serial, Gaps gaps) {
    this.gaps = gaps;
    this.serial = serial;
  }

  String who() {
    if (!impi.isEmpty() || addresses.isEmpty()) {
      return impi;
    }
    String address = Addresses.text(addresses.iterator().next());
    return identity.isEmpty() ? address : identity + " at " + address;
  }

  void add(InetAddress address) {
    addWithin(MAX_ADDRESSES, addresses, address);
  }

  void add(AgreedSas set) {
    addWithin(MAX_SETS, sets, set);
  }

  void add(CallLeg call) {
    addWithin(MAX_CALLS, calls, call);
  }

  /** Whether it is the first packet with this SPI, which no captured 401 has agreed. */
  boolean isNewForeign(Spi spi) {
    boolean isNew = !foreignSpis.contains(spi);
    addWithin(MAX_SPIS, foreignSpis, spi);
    return isNew;
  }

  Optional<CallLeg> call(UUID callId) {
    return calls.stream().filter(call -> call.callId.equals(callId)).reduce((a, later) -> later);
  }

  /** The latest of those in progress, or else the latest. */
  Optional<CallLeg> lastCall() {
    return calls.stream().reduce((a, later) -> later.isEnded() && !a.isEnded() ? a : later);
  }

  /** Draws a message, unless it is a copy of one that was just seen. Returns whether it did. */
  boolean draw(SipMessage message, Hop hop, boolean fromPhone, String remark) {
    int fingerprint =
        Objects.hash(
            message.startLine(),
            message.callId(),
            message.first("CSeq"),
            message.first("RSeq"),
            message.first("To"),
            message.topVia().map(ViaHop::branch));
    if (!ladder.isFirstSighting(fingerprint, hop.stamp())) {
      return false;
    }
    ladder.add(
        hop.stamp(),
        fromPhone ? Event.Kind.FROM_PHONE : Event.Kind.TO_PHONE,
        Quoted.summary(message),
        Addresses.hostPort(fromPhone ? hop.source() : hop.destination())
            + " "
            + hop.transport()
            + (hop.isProtected() ? ", ESP " + hop.outer().esp() : ", clear")
            + remark);
    return true;
  }

  /** Roughly the heap that it takes. */
  int size() {
    int size = 1200 + ladder.size() + registration.size();
    for (PhoneKey key : keys) {
      size += key instanceof PhoneKey.Name name ? 180 + name.value().length() : 200;
    }
    return size + 80 * foreignSpis.size() + 700 * sets.size() + 4000 * calls.size();
  }

  private static <T> void addWithin(int most, Collection<T> oldestFirst, T item) {
    oldestFirst.add(item);
    if (oldestFirst.size() > most) {
      oldestFirst.remove(oldestFirst.iterator().next());
    }
  }
}
