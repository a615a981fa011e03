package org.sallyport.sip.transport;

import java.text.ParseException;
import java.util.Optional;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.Transport;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sigcomp.Arrival;
import org.sallyport.sigcomp.Compartment;
import org.sallyport.sigcomp.Nack;
import org.sallyport.sigcomp.RecordMarking;
import org.sallyport.sigcomp.udvm.DecompressionFailure;
import org.sallyport.sigcomp.udvm.Fault;
import org.sallyport.sip.SipReason;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.SipMessageParser;

/** Stands between a node's sockets and SIP, for the messages that are compressed. */
final class SigcompLayer {
  /** Beside its cycles, for its memory and for a NACK's hash. */
  private static final int CYCLES_FOR_EACH = 500;

  /** An answer repeats much of its request, and a forged sender must not make us its amplifier. */
  private static final int UNAUTHENTICATED_EXPANSION = 10;

  private final MessageReceiver receiver;
  private volatile @Nullable SigcompPolicy compression;

  SigcompLayer(MessageReceiver receiver) {
    this.receiver = receiver;
  }

  void use(SigcompPolicy chosen) {
    compression = chosen;
  }

  Optional<SigcompPolicy> on(Flow flow) {
    return Optional.ofNullable(compression).filter(it -> it.covers(flow));
  }

  /** The message compressed, if it can be. */
  byte[] datagram(Flow flow, byte[] message) {
    return on(flow)
        .flatMap(it -> it.endpoint().datagram(message, it.compartment(flow)))
        .orElse(message);
  }

  byte[] record(Flow flow, byte[] message) {
    SigcompPolicy chosen = on(flow).orElseThrow();
    return chosen.endpoint().record(message, chosen.compartment(flow));
  }

  SigcompPolicy require(Flow arrival) throws Refusal {
    return on(arrival)
        .orElseThrow(
            () ->
                new Refusal(
                    SipReason.SIGCOMP_OFF,
                    "A message by "
                        + arrival
                        + " is compressed with SigComp, which is off there."
                        + " Set sigcomp-dictionary, or switch compression off in the phone."));
  }

  /**
   * @return what is to go back the way that the message came
   * @throws Refusal if the message is lost and its sender is not told, so a connection must close
   */
  Optional<byte[]> receive(byte[] message, Flow flow) throws Refusal {
    SigcompPolicy chosen = require(flow);
    IntConsumer bill = chosen.admit(flow);
    Optional<Compartment> compartment = chosen.compartmentOfSender(flow);
    boolean onStream = flow.transport() != Transport.UDP;
    boolean mayBeForged = !onStream && chosen.isUnauthenticated(flow);
    Arrival arrival = chosen.endpoint().receive(message, onStream, compartment);
    bill.accept(CYCLES_FOR_EACH + arrival.effort());
    if (arrival instanceof Arrival.Decompressed decompressed) {
      byte[] plain = decompressed.result().output();
      if (mayBeForged && plain.length > UNAUTHENTICATED_EXPANSION * message.length) {
        throw new Refusal(
            SipReason.SIGCOMP_TOO_COSTLY,
            "A datagram from an unregistered sender grew more than %d times as it was decompressed."
                .formatted(UNAUTHENTICATED_EXPANSION));
      }
      SipMessage sip = parse(plain);
      compartment.ifPresent(it -> it.accept(decompressed.result()));
      receiver.received(sip, flow);
      return Optional.empty();
    }
    if (arrival instanceof Arrival.Failed failed) {
      receiver.dropped(flow, refusal(failed.failure()));
      byte[] nack = failed.nack();
      return onStream
          ? Optional.of(RecordMarking.mark(nack))
          : Optional.of(nack).filter(it -> !mayBeForged || it.length <= message.length);
    }
    return refused(((Arrival.Refused) arrival).nack(), compartment, flow);
  }

  private Optional<byte[]> refused(Nack nack, Optional<Compartment> compartment, Flow flow)
      throws Refusal {
    Optional<byte[]> again = compartment.flatMap(it -> it.refused(nack));
    Refusal told =
        new Refusal(
            SipReason.SIGCOMP_NACK,
            "The peer could not decompress a message of ours: " + nack.fault() + ".");
    if (again.isEmpty() || flow.transport() == Transport.UDP) {
      throw told;
    }
    receiver.dropped(flow, told);
    return Optional.of(record(flow, again.get()));
  }

  private static SipMessage parse(byte[] plain) throws Refusal {
    try {
      return SipMessageParser.datagram(
          plain, SipMessageParser.skipLineEnds(plain, 0, plain.length), plain.length);
    } catch (ParseException e) {
      throw StreamFramer.notSip(e);
    }
  }

  static Refusal refusal(DecompressionFailure failure) {
    return failure.fault() == Fault.STATE_NOT_FOUND
        ? new Refusal(
            SipReason.SIGCOMP_STATE_LOST,
            "A compressed message relies on a state that is not kept here, as after a restart.")
        : new Refusal(
            SipReason.SIGCOMP_FAILED,
            "A message did not decompress: %s, at opcode %d and address %d. Switch compression off in the phone."
                .formatted(failure.fault(), failure.opcode(), failure.pc()));
  }
}
