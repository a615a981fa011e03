package org.sallyport.sipapp.lab;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.sallyport.phone.Outcome;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.phone.RegisterPlan;
import org.sallyport.phone.Registering;
import org.sallyport.phone.sip.SipMessage;

/** Our phone, having sent one of the files in handsets/ as its first REGISTER. */
public record Handset(User user, Registering procedure) {
  private static final Pattern IMSI = Pattern.compile("0010100009000[0-9]{2}");

  public static Handset of(String file) {
    return of(file, plan -> plan);
  }

  /** The file's IMSI gives way to a fresh one, so that tests do not meet. */
  public static Handset of(String file, UnaryOperator<RegisterPlan> change) {
    Lab lab = Lab.get();
    String text = Lab.read(Lab.ROOT.resolve("sipapp/src/test/resources/handsets/" + file + ".sip"));
    User user =
        User.of(
            lab.newSubscriber(),
            file.contains("ipv6") ? lab.newAddress6() : lab.newAddress(),
            config -> config);
    String own = IMSI.matcher(text).replaceAll(user.sim().imsi().digits());
    return new Handset(
        user, user.phone().beginRegistration(change.apply(new RegisterPlan().text(own))));
  }

  /** Asserts an AKA challenge with Security-Server, without keys, and with four temporary SAs. */
  public User challenged() {
    SipMessage challenge = procedure.response();
    assertThat(Outcome.describe(challenge)).startsWith("401");
    assertThat(challenge.header("WWW-Authenticate").orElseThrow())
        .contains("AKAv1-MD5")
        .doesNotContainPattern("(?<![\\w+/])[ci]k=\"");
    assertThat(challenge.header("Security-Server")).isPresent();
    user.awaitSets("temporary");
    assertThat(user.sets().get(0).sas()).hasSize(4);
    return user;
  }

  /** Most of them take SMS, so the sender is a handset too, whose text is not converted. */
  public void assertIsReached() {
    User.registered(PhoneConfig::sms).reach(user());
  }
}
