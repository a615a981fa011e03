package org.sallyport.sipapp.pcscf.route;

import org.sallyport.core.reason.AccessReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sipapp.chain.ChainRequest;
import org.sallyport.sipapp.pcscf.access.UeChannel;

/** An emergency registration carries emergency calls and call-backs alone (TS 23.167 6.2.1). */
final class EmergencyOnly {
  private EmergencyOnly() {}

  static void require(ChainRequest request, UeChannel phone, boolean isEmergency) throws Refusal {
    if (!isEmergency
        && !request.isInDialog()
        && phone.ueContext().filter(known -> known.contactKey().isEmergency()).isPresent()) {
      throw new Refusal(
          AccessReason.EMERGENCY_ONLY,
          "An emergency registration carries only emergency calls and their call-backs.");
    }
  }
}
