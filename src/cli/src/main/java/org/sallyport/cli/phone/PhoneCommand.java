package org.sallyport.cli.phone;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.sallyport.cli.Failure;
import org.sallyport.core.esp.Side;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.ipsec.Ipsec;
import org.sallyport.ipsec.IpsecBackends;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.ipsec.IpsecOptions;
import org.sallyport.phone.Phone;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.phone.PhoneException;
import org.sallyport.phone.Phones;
import org.sallyport.phone.gateway.Bearer;
import org.sallyport.phone.gateway.GatewayException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code sallyport phone}. */
@Command(
    name = "phone",
    sortOptions = false,
    description =
        "Registers a test phone with any IMS core, then calls, writes, or stays and answers.")
public final class PhoneCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;
  @Mixin private AccessOptions access;
  @Mixin private SimOptions sim;
  @Mixin private DigestOptions digest;
  @Mixin private BearerOptions gateway;

  @Option(names = "--call", paramLabel = "URI", description = "Calls, hangs up, and leaves.")
  private @Nullable String callee;

  @Option(
      names = "--duration",
      paramLabel = "SECONDS",
      description = "How long the call lasts. Default: 2.")
  private int duration = 2;

  @Mixin private CallOptions calls;

  @Option(names = "--message", paramLabel = "URI", description = "Sends a MESSAGE, and leaves.")
  private @Nullable String recipient;

  @Option(names = "--sms", paramLabel = "NUMBER", description = "Sends an SMS, and leaves.")
  private @Nullable String smsRecipient;

  @Option(names = "--text", paramLabel = "TEXT", description = "What the MESSAGE or the SMS says.")
  private String text = "Hello from Sallyport";

  @Option(
      names = "--take-sms",
      description = "Registers as a handset that takes SMS, and prints those that arrive.")
  private boolean takesSms;

  @Option(names = "--once", description = "Leaves as soon as it has registered.")
  private boolean once;

  @Option(
      names = "--expires",
      paramLabel = "SECONDS",
      description = "The registration time to ask for. Default: 600000.")
  private int expires = 600_000;

  @Option(
      names = "--timeout",
      paramLabel = "SECONDS",
      description = "How long to wait for each step. Default: 40.")
  private int timeout = 40;

  @Option(names = "--no-subscribe", description = "Does not subscribe to the reg event.")
  private boolean noSubscribe;

  @Option(names = "--verbose", description = "Prints whole messages.")
  private boolean verbose;

  @Override
  public Integer call() throws IpsecException {
    if (expires < 1 || timeout < 1 || duration < 0) {
      throw new Failure("--expires and --timeout must be at least 1, and --duration at least 0.");
    }
    Map<String, String> environment = System.getenv();
    SimOptions.Card card = sim.card(access.mechanisms(), environment);
    PhoneConfig config =
        calls
            .applyTo(access.applyTo(card.config(access.local(), access.pcscf())))
            .expiry(Duration.ofSeconds(expires))
            .patience(Duration.ofSeconds(timeout));
    if (smsRecipient != null && !smsRecipient.matches("\\+?[0-9]{1,20}")) {
      throw new Failure("--sms takes a telephone number, such as +15550002.");
    }
    if (takesSms || smsRecipient != null) {
      config.sms();
    }
    if (access.supports(AccessMechanism.TLS)) {
      Optional<String> provisioned =
          card.password().map(password -> new String(password.bytes(), StandardCharsets.UTF_8));
      digest.applyTo(config, access.pcscf().getAddress(), environment, provisioned);
    } else {
      digest.checkUnused();
    }
    try (ShutdownHook stop = new ShutdownHook()) {
      Optional<Bearer> bearer = gateway.activate(card, access.local(), environment);
      boolean released;
      try {
        bearer.ifPresent(
            active -> {
              config.bearer(active);
              say("The HSS confirmed the bearer " + active.prefix() + ".");
            });
        switchOn(config, stop);
      } finally {
        released = bearer.map(this::release).orElse(true);
      }
      if (!released) {
        throw new Failure("The HSS may still hold the bearer's address.");
      }
      stop.succeed();
    }
    return 0;
  }

  private void switchOn(PhoneConfig config, ShutdownHook stop) throws IpsecException {
    try (Ipsec ipsec = access.supports(AccessMechanism.IPSEC) ? openBackend() : null;
        Phones phones = ipsec == null ? Phones.withoutIpsec() : new Phones(ipsec)) {
      Phone phone = phones.create(config);
      if (digest.ignoreHelloRequests) {
        phone.wire().ignoreHelloRequests(true);
      }
      run(new PhoneSession(phone, spec.commandLine().getOut(), verbose), stop);
    }
  }

  /** Does not throw, so that an earlier failure is still the one that is reported. */
  private boolean release(Bearer bearer) {
    try {
      bearer.deactivate();
      say("The bearer is released.");
      return true;
    } catch (GatewayException e) {
      say(String.valueOf(e.getMessage()));
      return false;
    }
  }

  private void say(String line) {
    spec.commandLine().getOut().println(line);
  }

  private Ipsec openBackend() throws IpsecException {
    Ipsec ipsec = IpsecBackends.open(new IpsecOptions(access.backend, Side.UE, null));
    say("ESP back end: " + ipsec.backend().name());
    return ipsec;
  }

  private void run(PhoneSession session, ShutdownHook stop) {
    boolean stays = callee == null && recipient == null && smsRecipient == null && !once;
    boolean left;
    try {
      session.register(!noSubscribe && !once && !access.emergency);
      if (recipient != null) {
        session.message(recipient, text);
      }
      if (smsRecipient != null) {
        session.sms(smsRecipient, text);
      }
      if (callee != null) {
        session.call(callee, Duration.ofSeconds(duration), calls);
      }
      if (stays) {
        session.stay();
      }
    } catch (PhoneException e) {
      // The ladder above already shows the messages.
      throw new Failure(e.sentence(), e);
    } catch (InterruptedException e) {
      if (!stays) {
        throw new Failure("Stopped during the call.", e);
      }
    } finally {
      stop.beginCleaning();
      left = session.leave();
    }
    if (!left) {
      throw new Failure(
          "The phone could not de-register, so the core may still hold its registration.");
    }
  }
}
