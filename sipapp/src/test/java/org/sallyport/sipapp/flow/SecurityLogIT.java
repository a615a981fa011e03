package org.sallyport.sipapp.flow;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.sallyport.core.identity.Impu;
import org.sallyport.sipapp.lab.InternalErrors;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.LabTest;
import org.sallyport.sipapp.lab.Refused;
import org.sallyport.sipapp.lab.User;

/**
 * The check for internal errors reads security.log. No input causes one, so another code stands in.
 */
@LabTest
class SecurityLogIT {

  @Test
  void aRefusalIsFoundInTheLogOnceAndByTheTimeOfItsResponse() {
    InternalErrors reader = new InternalErrors("identities-dont-match");
    reader.take(Lab.SECURITY_LOG);
    User owner = User.fresh();
    User user = User.fresh(config -> config.impu(new Impu(owner.sip())));

    Refused.with(user.phone().register(), 403, "identities-dont-match");

    assertThat(reader.take(Lab.SECURITY_LOG)).singleElement().asString().contains(user.impi());
    assertThat(reader.take(Lab.SECURITY_LOG)).isEmpty();
  }
}
