package org.sallyport.phone;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.sallyport.phone.ScriptedCore.Got;
import org.sallyport.phone.sip.SipMessage;

/** RFC 4028 7.2 and 10. */
class SessionRefreshTest extends Bench {
  @Override
  PhoneConfig config() {
    return super.config().sessionExpires(Duration.ofSeconds(1800));
  }

  @BeforeEach
  void register() {
    authenticate(HOUR);
  }

  @Test
  void theRefresherSendsAnUpdateAtHalfOfTheAgreedInterval() {
    answeredWith("600;refresher=uac");

    advance(300);

    assertThat(core.expect("UPDATE").message().header("Session-Expires"))
        .contains("600;refresher=uac");
  }

  @Test
  void theOtherSideHangsUpShortlyBeforeTheExpiry() {
    OutgoingCall call = answeredWith("600;refresher=uas");

    advance(567);
    assertThat(call.state()).isEqualTo(Call.State.ESTABLISHED);
    advance(1);

    core.reply(core.expect("BYE"), 200);
    assertThat(timesSent(message -> message.isRequest("UPDATE"))).isZero();
  }

  private OutgoingCall answeredWith(String sessionExpires) {
    OutgoingCall call = phone.call(BOB);
    Got invite = core.expect("INVITE");
    assertThat(invite.message().header("Session-Expires")).contains("1800");
    SipMessage ok =
        invite
            .message()
            .response(200)
            .withToTag("b")
            .plus("Contact", "<sip:b@192.0.2.7>")
            .plus("Session-Expires", sessionExpires);
    core.reply(invite, ok);
    call.awaitAnswer();
    return call;
  }
}
