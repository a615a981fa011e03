package org.sallyport.fuzz;

import java.util.Locale;
import java.util.function.Supplier;
import org.sallyport.capture.CaptureTarget;
import org.sallyport.core.digest.DigestTarget;
import org.sallyport.core.sdp.SdpTarget;
import org.sallyport.core.secagree.SecAgreeTarget;
import org.sallyport.core.sms.SmsTarget;
import org.sallyport.cx.ProfileTarget;
import org.sallyport.hss.file.SimFileTarget;
import org.sallyport.hss.radius.RadiusTarget;
import org.sallyport.ipsec.esp.EspTarget;
import org.sallyport.ipsec.linux.NetlinkTarget;
import org.sallyport.sigcomp.SigcompTarget;
import org.sallyport.sip.message.SipTarget;

/** Our own parsers, each with its target. */
enum Parser {
  SEC_AGREE(SecAgreeTarget::new),
  DIGEST(DigestTarget::new),
  ESP(EspTarget::new),
  NETLINK(NetlinkTarget::new),
  PROFILE(ProfileTarget::new),
  SIM_FILE(SimFileTarget::new),
  SIP(SipTarget::new),
  SDP(SdpTarget::new),
  SMS(SmsTarget::new),
  SIGCOMP(SigcompTarget::new),
  RADIUS(RadiusTarget::new),
  CAPTURE(CaptureTarget::new);

  private final Supplier<Target> target;

  Parser(Supplier<Target> target) {
    this.target = target;
  }

  static Parser named(String name) {
    return valueOf(name.toUpperCase(Locale.ROOT).replace('-', '_'));
  }

  Target target() {
    return target.get();
  }
}
