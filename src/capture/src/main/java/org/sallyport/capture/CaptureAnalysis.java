package org.sallyport.capture;

import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sallyport.api.Why;
import org.sallyport.capture.file.Frame;
import org.sallyport.capture.file.FrameReader;
import org.sallyport.capture.file.UnreadableCaptureException;
import org.sallyport.capture.packet.Dissector;
import org.sallyport.capture.packet.Gaps;
import org.sallyport.capture.packet.Hop;
import org.sallyport.capture.packet.IpPacket;
import org.sallyport.capture.packet.Loss;
import org.sallyport.capture.packet.SignallingListener;
import org.sallyport.capture.packet.SignallingListener.Opened;
import org.sallyport.capture.packet.Stamp;
import org.sallyport.core.history.Verdict;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.text.Words;
import org.sallyport.diameter.BadMessageException;
import org.sallyport.sip.message.SipMessage;

/** Reads a capture once, from start to end, and explains the phones in it. */
public final class CaptureAnalysis {
  /** For the phones. With the other tables at their limits too, it fits in 256 MB of heap. */
  private static final long BUDGET = 96L * 1024 * 1024;

  private final Gaps gaps = new Gaps();
  private final PhoneTable phones;
  private final EspReader esp;
  private final RxMessages rx;
  private final Dissector dissector;
  private long packets;
  private Instant end = Instant.EPOCH;
  private @Nullable String damage;

  private CaptureAnalysis(Optional<Who> who, Sims sims, long budget) {
    phones = new PhoneTable(budget, who, gaps);
    AkaVectors vectors = new AkaVectors(sims);
    esp = new EspReader(phones, vectors, gaps);
    rx = new RxMessages(phones);
    dissector = new Dissector(new Listener(vectors), gaps);
  }

  /**
   * @param who empty for every phone
   * @throws UnreadableCaptureException if it is no capture. Later damage is in the report.
   */
  public static CaptureReport read(InputStream file, Optional<Who> who, Sims sims)
      throws IOException {
    return read(file, who, sims, BUDGET);
  }

  static CaptureReport read(InputStream file, Optional<Who> who, Sims sims, long budget)
      throws IOException {
    CaptureAnalysis analysis = new CaptureAnalysis(who, sims, budget);
    analysis.read(FrameReader.open(file));
    return analysis.report(who.isPresent());
  }

  private void read(FrameReader frames) throws IOException {
    try {
      for (Frame frame = frames.next(); frame != null; frame = frames.next()) {
        packets++;
        extendTo(frame.at());
        dissector.accept(frame);
        phones.settle();
      }
    } catch (UnreadableCaptureException e) {
      damage = e.getMessage();
    }
    frames.stopped().ifPresent(this::extendTo);
    dissector.finish(end);
  }

  private void extendTo(Instant time) {
    end = time.isAfter(end) ? time : end;
  }

  private CaptureReport report(boolean isForOne) {
    List<CapturedPhone> selected = phones.selected();
    List<String> notes = new ArrayList<>();
    if (phones.count() == 0) {
      notes.add(
          "The capture has no SIP of a phone that can be read. Capture at the P-CSCF or the UPF with -i any and no filter, from before the phone attaches.");
    } else if (selected.isEmpty()) {
      notes.add(
          "None of the capture's phones has that name. A number is known only if a 200 to a REGISTER names it, so ask by the IMSI or the address, or leave out WHO.");
    }
    if (phones.forgotten() > 0 && !(isForOne && !selected.isEmpty())) {
      notes.add(
          "To stay within its memory, the analysis forgot the quietest phone "
              + phones.forgotten()
              + " times. A phone that you name by its IMSI or address is kept.");
    }
    notes.addAll(gaps.sentences());
    List<PhoneReport> reports =
        new AbstractList<>() {
          @Override
          public PhoneReport get(int index) {
            return explain(selected.get(index));
          }

          @Override
          public int size() {
            return selected.size();
          }
        };
    return new CaptureReport(packets, damage, List.copyOf(notes), reports);
  }

  private PhoneReport explain(CapturedPhone phone) {
    Verdict verdict = phone.registration.verdict(end, esp.hasSeenAny());
    Why.LastCall call = phone.lastCall().map(leg -> leg.explain(end, rx.hasSeenAny())).orElse(null);
    List<String> addresses = phone.addresses.stream().map(Addresses::text).toList();
    String address = addresses.isEmpty() ? "" : addresses.get(addresses.size() - 1);
    List<Why.Contact> contacts =
        phone.registration.contacts(end).stream()
            .map(
                one ->
                    new Why.Contact(
                        phone.impi, one.name(), one.mechanism().split(" with ", 2)[0], address))
            .toList();
    return new PhoneReport(
        phone.who(),
        verdict,
        phone.ladder.events(),
        contacts.isEmpty() ? List.of() : List.of(phone.impi),
        phone.registration.contacts(end).stream()
            .flatMap(contact -> contact.set().stream())
            .map(set -> new Why.LiveSet(set.description(), Words.of(set.state)))
            .toList(),
        call,
        contacts,
        addresses,
        phone.ladder.findings().stream()
            .map(finding -> Advice.refused(finding, Optional.empty()))
            .filter(finding -> !finding.code().equals(verdict.code()))
            .filter(finding -> call == null || !finding.code().equals(call.verdict().code()))
            .toList());
  }

  private final class Listener implements SignallingListener {
    private final RegisterRequests requests;
    private final RegisterResponses responses;
    private final CxMessages cx;
    private final OtherMessages others = new OtherMessages(phones);
    private final Losses losses = new Losses(phones, gaps);

    Listener(AkaVectors vectors) {
      requests = new RegisterRequests(phones, vectors, esp);
      responses = new RegisterResponses(phones, vectors, esp);
      cx = new CxMessages(phones, vectors);
    }

    @Override
    public void sip(SipMessage message, Hop hop, boolean whole) {
      if (!message.method().equals("REGISTER")) {
        others.accept(message, hop, whole);
      } else if (message.isRequest()) {
        requests.accept(RegisterMessage.of(message, hop, whole));
      } else {
        responses.accept(RegisterMessage.of(message, hop, whole));
      }
    }

    @Override
    public void diameter(byte[] message, Stamp stamp) {
      int application = DiameterMessage.applicationOf(message);
      if (application != CxMessages.APPLICATION && application != RxMessages.APPLICATION) {
        return;
      }
      try {
        DiameterMessage.parse(message, stamp)
            .ifPresentOrElse(
                application == CxMessages.APPLICATION ? cx::accept : rx::accept,
                () -> gaps.count(Gaps.Kind.MALFORMED));
      } catch (BadMessageException e) {
        gaps.count(Gaps.Kind.MALFORMED);
      }
    }

    @Override
    public Optional<Opened> esp(IpPacket packet, Stamp stamp) {
      return esp.open(packet, stamp);
    }

    @Override
    public Hop inClear(Hop hop, boolean isDecrypted) {
      return esp.inClear(hop, isDecrypted);
    }

    @Override
    public void lost(Loss loss) {
      losses.lost(loss);
    }

    @Override
    public void bounced(Loss loss) {
      losses.bounced(loss);
    }
  }
}
