package org.sallyport.cli.phone;

import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.sallyport.api.Terminal;
import org.sallyport.cli.Failure;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.secagree.Mode;
import org.sallyport.core.secagree.SaEnd;
import org.sallyport.core.sms.RpMessage;
import org.sallyport.phone.Call;
import org.sallyport.phone.IncomingCall;
import org.sallyport.phone.Outcome;
import org.sallyport.phone.OutgoingCall;
import org.sallyport.phone.Phone;
import org.sallyport.phone.PhoneException;
import org.sallyport.phone.Registration;
import org.sallyport.phone.access.SaRow;
import org.sallyport.phone.sip.SipMessage;
import org.sallyport.phone.tls.TlsState;
import org.sallyport.phone.transaction.Trace;

/** What the command does with its phone, told line by line. */
final class PhoneSession {
  private static final Duration LOOK_EVERY = Duration.ofMillis(200);
  private static final Duration FAREWELL = Duration.ofSeconds(5);

  private final Phone phone;
  private final PrintWriter out;
  private final boolean verbose;
  private final ExecutorService background = Executors.newCachedThreadPool();
  private final long start = System.nanoTime();

  PhoneSession(Phone phone, PrintWriter out, boolean verbose) {
    this.phone = phone;
    this.out = out;
    this.verbose = verbose;
    phone.observe(this::show);
    phone.onSms(
        sms ->
            say(
                sms.status().isPresent()
                    ? "Status report for " + sms.number() + ": " + sms.status().getAsInt()
                    : "SMS from " + sms.number() + ": " + sms.text()));
    phone.onCall(call -> background.execute(() -> answer(call)));
  }

  private void show(Trace trace) {
    SipMessage message = trace.message();
    say(String.format(Locale.ROOT, "%7.3f  %s", (System.nanoTime() - start) / 1e9, trace));
    if (verbose) {
      message.toString().lines().forEach(line -> say("         " + line));
    }
    if (trace.kind() == Trace.Kind.RECEIVED
        && !trace.isRetransmission()
        && message.isRequest("MESSAGE")
        && !message.lists("Content-Type", RpMessage.CONTENT_TYPE)) {
      say("Message from " + sender(message) + ": " + message.body());
    }
  }

  void register(boolean subscribe) {
    say(phone.register().orThrow().explanation());
    phone.registration().ifPresent(it -> say("Access security: " + security(it) + "."));
    for (SaRow row : phone.sas()) {
      SaSet set = row.set();
      say(
          "%s: %s; phone %s; P-CSCF %s"
              .formatted(row, set.transform(), describe(set.ue()), describe(set.pcscf())));
      if (set.mode() == Mode.UDP_TUNNEL) {
        say(
            "Behind a NAT: UDP-enc-tun, with the public address "
                + Addresses.text(set.ueAddress())
                + ".");
      }
    }
    if (subscribe) {
      SipMessage response = phone.subscribe();
      if (!response.isSuccess()) {
        say("Going on without the reg event, which got " + Outcome.describe(response) + ".");
      }
    }
  }

  private String security(Registration registration) {
    return switch (registration.mechanism()) {
      case IPSEC -> "IMS AKA with IPsec";
      case GIBA -> "Early IMS";
      case AKA_UNPROTECTED -> "IMS AKA, with no protection";
      case TLS -> {
        TlsState tls = phone.tls().state();
        yield "SIP Digest in " + tls.version() + ", " + tls.cipherSuite();
      }
    };
  }

  private static String describe(SaEnd end) {
    return "port-c %s (SPI %s), port-s %s (SPI %s)"
        .formatted(end.portC(), end.spiC(), end.portS(), end.spiS());
  }

  void message(String uri, String text) {
    SipMessage response = phone.message(uri, text);
    if (!response.isSuccess()) {
      throw new Failure("The message was refused with " + Outcome.describe(response) + ".");
    }
    say("The message was accepted.");
  }

  void sms(String number, String text) {
    phone.sendSms(number, text, false);
    say("The SMS centre has accepted the message.");
  }

  void call(String uri, Duration length, CallOptions options) throws InterruptedException {
    OutgoingCall call = phone.call(uri);
    call.awaitAnswer();
    say("The call was answered.");
    if (options.video) {
      ask(call, "The offer of video", call::addVideo);
    }
    if (options.hold) {
      Duration third = length.dividedBy(3);
      talk(call, third);
      ask(call, "Hold", call::hold);
      talk(call, third);
      ask(call, "Resume", call::resume);
      talk(call, third);
    } else {
      talk(call, length);
    }
    ask(call, "BYE", call::hangUp);
    say("The call is over: " + call.awaitEnd() + ".");
  }

  private static void talk(Call call, Duration length) throws InterruptedException {
    long end = System.nanoTime() + length.toNanos();
    while (call.state() != Call.State.ENDED && System.nanoTime() - end < 0) {
      Thread.sleep(LOOK_EVERY.toMillis());
    }
  }

  /** Does nothing once the other side has hung up. */
  private static void ask(Call call, String what, Supplier<SipMessage> request) {
    if (call.state() != Call.State.ENDED) {
      SipMessage response = request.get();
      if (!response.isSuccess()) {
        throw new Failure(what + " was refused with " + Outcome.describe(response) + ".");
      }
    }
  }

  /** Returns only by an exception. */
  void stay() throws InterruptedException {
    say("Answering calls and messages until SIGTERM or Ctrl-C.");
    // A procedure may begin or end between two looks, hence the third.
    while (isRegistered() || phone.isRegistering() || isRegistered()) {
      Thread.sleep(LOOK_EVERY.toMillis());
    }
    throw new Failure("The core ended the registration, or did not renew it. See the lines above.");
  }

  private void answer(IncomingCall call) {
    try {
      call.ring();
      call.answer();
      say("Answered a call from " + sender(call.invite()) + ".");
    } catch (PhoneException e) {
      say(e.sentence());
    }
  }

  /** Ends the calls and de-registers, without waiting long for a core that is silent. */
  boolean leave() {
    for (Call call : phone.calls()) {
      briefly("end a call", () -> end(call));
    }
    boolean left =
        !isRegistered()
            || briefly("de-register", () -> say(phone.deregister().orThrow().explanation()));
    background.shutdownNow();
    return left;
  }

  private static void end(Call call) {
    if (call.state() == Call.State.ESTABLISHED) {
      call.hangUp();
    } else if (call instanceof OutgoingCall outgoing) {
      outgoing.cancel();
    } else if (call instanceof IncomingCall incoming) {
      incoming.reject(480);
    }
  }

  private boolean briefly(String what, Runnable work) {
    try {
      background.submit(work).get(FAREWELL.toSeconds(), TimeUnit.SECONDS);
      return true;
    } catch (TimeoutException | InterruptedException e) {
      say("Could not " + what + ": the core did not answer.");
    } catch (ExecutionException e) {
      say(
          "Could not "
              + what
              + ". "
              + (e.getCause() instanceof PhoneException cause ? cause.sentence() : e));
    }
    return false;
  }

  private boolean isRegistered() {
    return phone.registration().isPresent();
  }

  private static String sender(SipMessage request) {
    List<String> asserted = request.uris("P-Asserted-Identity");
    return String.join(", ", asserted.isEmpty() ? request.uris("From") : asserted);
  }

  private void say(String line) {
    out.println(Terminal.safe(line));
    out.flush();
  }
}
