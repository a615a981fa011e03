package org.sallyport.sipapp.flow.access;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.sallyport.api.SaListing;
import org.sallyport.core.net.Transport;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.phone.RegisterPlan;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.OpenCore;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/** The Release 5 form of sec-agree, with one SA pair. */
@LabTest(OpenCore.SETTINGS)
class Release5IT {
  @ParameterizedTest
  @EnumSource(names = {"UDP", "TCP"})
  void onePairCarriesACall(Transport transport) {
    User user = User.registered(config -> config.release5().transport(transport));

    assertThat(
            user.received(it -> it.status() == 401)
                .message()
                .header("Security-Server")
                .orElseThrow())
        .contains(";spi=", ";port1=6100", ";port2=5100")
        .doesNotContain("spi-c");
    assertThat(user.sets().get(0).sas()).hasSize(2);
    assertThat(user.current().set().pcscf().spiS().hasTopBit()).isFalse();
    User other = User.registered();
    user.call(other).calleeHangsUp();
    other.call(user).calleeHangsUp();
  }

  @Test
  void theOldPairGoesWithSm12() {
    User user = User.registered(PhoneConfig::release5);

    user.reauthenticate();

    assertThat(user.sets()).extracting(SaListing.Row::state).containsExactly("current");
    User.registered().reach(user);
    assertThat(user.setOf(it -> it.isRequest("MESSAGE"))).isEqualTo(2);
  }

  @Test
  void thePhonesSpiMustHaveItsTopBitSet() {
    RegisterPlan plan =
        new RegisterPlan()
            .editing(
                sm1 -> sm1.edit("Security-Client", it -> it.replaceAll("spi=[0-9]+", "spi=4711")));

    Refused.with(
        User.fresh(PhoneConfig::release5).phone().register(plan), 403, "unacceptable-offer");
  }
}
