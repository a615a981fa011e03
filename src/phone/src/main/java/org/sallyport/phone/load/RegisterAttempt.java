package org.sallyport.phone.load;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.aka.Usim;
import org.sallyport.core.digest.AkaNonce;
import org.sallyport.core.digest.DigestParameters;
import org.sallyport.core.secagree.MalformedHeaderException;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.phone.io.Flow;

/** One registration, refresh or de-registration. It answers one challenge. On the loop only. */
final class RegisterAttempt {
  private static final int EXPIRY_SECONDS = 600_000;

  private final CrowdContext context;
  private final PhoneState phone;
  private final LoadRun.Attempt attempt;
  private final boolean leaving;
  private final String impi;
  private final String tag;
  private PhoneChannel channel;
  private String verify = "";
  private @Nullable SecurityClientOffer offer;
  private @Nullable DigestResponder digest;
  private ClientTransactions.@Nullable Transaction pending;
  private boolean challenged;

  private RegisterAttempt(
      CrowdContext context,
      PhoneState phone,
      LoadRun.Attempt attempt,
      boolean leaving,
      PhoneChannel channel) {
    this.context = context;
    this.phone = phone;
    this.attempt = attempt;
    this.leaving = leaving;
    this.channel = channel;
    this.impi = phone.imsi + "@" + context.domain();
    this.tag = context.transactions().token();
  }

  static void begin(
      CrowdContext context, PhoneState phone, Activity activity, LoadRun.Attempt attempt) {
    if (activity.isInitial()) {
      phone.forget();
      phone.callId = context.transactions().token() + context.transactions().token();
      phone.cseq = 0;
    }
    try {
      PhoneState.Binding binding = phone.binding;
      PhoneChannel channel =
          binding == null ? context.channels().first(phone.address) : binding.channel();
      new RegisterAttempt(context, phone, attempt, activity == Activity.DEREGISTER, channel).open();
    } catch (IOException | MalformedHeaderException e) {
      attempt.failed(String.valueOf(e.getMessage()));
      phone.registering = null;
    }
  }

  /** The channel of its last request. */
  PhoneChannel channel() {
    return channel;
  }

  void lost(Flow flow, String why) {
    if (pending != null && pending.uses(flow)) {
      pending.fail(why);
    }
  }

  private void open() throws MalformedHeaderException {
    phone.registering = this;
    if (context.access().mechanism() == AccessMechanism.IPSEC) {
      offer = SecurityClientOffer.next(phone, channel.set());
      verify = SecurityClientOffer.REQUIRED;
    }
    if (phone.binding != null) {
      verify = phone.binding.secAgree();
      digest = phone.binding.digest();
    }
    send();
  }

  private void send() throws MalformedHeaderException {
    String branch = context.transactions().branch();
    String request =
        ClientTransactions.requestHead("REGISTER", "sip:" + context.domain(), channel, branch)
            + ("From: <sip:" + impi + ">;tag=" + tag + "\r\nTo: <sip:" + impi + ">\r\n")
            + ("Call-ID: " + phone.callId + "\r\nCSeq: " + ++phone.cseq + " REGISTER\r\n")
            + phone.contact(channel)
            + ";+sip.instance=\"<urn:uuid:00000000-0000-4000-8000-"
            + phone.imsi.digits().substring(3)
            + ">\";+g.3gpp.icsi-ref=\"urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel\";audio\r\n"
            + ("Expires: " + (leaving ? 0 : EXPIRY_SECONDS) + "\r\nAuthorization: ")
            + (digest == null ? DigestResponder.blank(impi, context.domain()) : digest.next())
            + ("\r\n" + (offer == null ? "" : offer.line()) + verify)
            + (offer == null ? "Supported: path\r\n" : "Supported: path, sec-agree\r\n")
            + "Allow: INVITE,ACK,BYE,CANCEL,MESSAGE\r\nUser-Agent: Sallyport\r\n"
            + "Content-Length: 0\r\n\r\n";
    pending = context.transactions().start(branch, channel, request, attempt, this::answered);
  }

  private void answered(@Nullable UnparsedMessage response) {
    try {
      if (response != null && response.status() == 401 && !challenged) {
        challenged = true;
        answer(response);
        return;
      }
      if (response != null && response.status() == 200) {
        accepted(response);
      } else if (response != null) {
        attempt.refused(response);
      }
    } catch (MalformedHeaderException | IOException | IpsecException | RuntimeException e) {
      attempt.failed(String.valueOf(e.getMessage()));
    }
    phone.registering = null;
    if (!isBound()) {
      channel.close();
    }
  }

  private boolean isBound() {
    return phone.binding != null && phone.binding.channel().equals(channel);
  }

  private void answer(UnparsedMessage response)
      throws MalformedHeaderException, IOException, IpsecException {
    DigestParameters challenge = DigestParameters.parse(response.header("WWW-Authenticate"));
    byte[] password;
    if (context.access() == LoadAccess.TLS) {
      password = context.population().password(phone.index).getBytes(StandardCharsets.US_ASCII);
    } else {
      Usim.Accepted accepted = authenticate(AkaNonce.parse(challenge.require("nonce")));
      password = accepted.res().bytes();
      if (offer != null) {
        List<String> theirs = response.lines("Security-Server");
        channel = context.channels().under(offer.agree(theirs, channel.flow(), accepted.keys()));
        verify =
            SecurityClientOffer.REQUIRED + "Security-Verify: " + String.join(", ", theirs) + "\r\n";
      }
    }
    digest = new DigestResponder(impi, challenge, password, context.transactions().token());
    send();
  }

  private Usim.Accepted authenticate(AkaNonce nonce) throws MalformedHeaderException {
    Usim usim = new Usim(context.population().milenage(phone.index), phone.sqn);
    Usim.Outcome verdict = usim.authenticate(nonce.rand(), nonce.autn());
    if (!(verdict instanceof Usim.Accepted accepted)) {
      throw new MalformedHeaderException(
          "the challenge has "
              + (verdict instanceof Usim.MacFailure ? "a wrong MAC" : "an old SQN"));
    }
    phone.sqn = usim.highestSqn();
    return accepted;
  }

  private void accepted(UnparsedMessage ok) throws MalformedHeaderException {
    DigestResponder proven = digest;
    if (proven == null) {
      attempt.failed("the core sent 200 without a challenge");
      return;
    }
    if (leaving || !isBound()) {
      phone.forget();
    }
    if (!leaving) {
      proven.confirmed(ok);
      phone.binding = new PhoneState.Binding(channel, verify, ok.lines("Service-Route"), proven);
    }
    attempt.completed(attempt.micros());
  }
}
