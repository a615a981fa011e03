package org.sallyport.cx.diameter;

import java.util.List;
import java.util.Set;
import org.sallyport.core.reason.Reason;
import org.sallyport.diameter.Application;
import org.sallyport.diameter.Fault;

/** TS 29.229 5 and 6. */
final class CxApplication implements Application<CxCommand> {
  static final CxApplication CX = new CxApplication();
  static final long VENDOR_3GPP = 10415;

  private static final List<CxCommand> COMMANDS = List.of(CxCommand.values());

  private static final long VENDOR_ETSI = 13019;
  private static final int LINE_IDENTIFIER = 500;
  private static final int FIRST_AVP = 600;
  private static final int LAST_AVP = 666;

  /** Of the IETF's: Framed-*, Digest-*, DRMP, and those for overload and load (TS 29.229 6.3). */
  private static final Set<Integer> IMPORTED_AVPS =
      Set.of(8, 96, 97, 104, 110, 111, 121, 301, 621, 623, 650);

  private CxApplication() {}

  @Override
  public String name() {
    return "Cx";
  }

  @Override
  public String serverName() {
    return "HSS";
  }

  @Override
  public long vendor() {
    return VENDOR_3GPP;
  }

  @Override
  public long id() {
    return 16777216;
  }

  @Override
  public List<CxCommand> commands() {
    return COMMANDS;
  }

  @Override
  public boolean defines(long vendor, int code) {
    return (vendor == VENDOR_3GPP && code >= FIRST_AVP && code <= LAST_AVP)
        || (vendor == 0 && IMPORTED_AVPS.contains(code))
        || (vendor == VENDOR_ETSI && code == LINE_IDENTIFIER);
  }

  @Override
  public boolean hasVendorSpecificId() {
    return true;
  }

  /** TS 29.229 5.3. */
  @Override
  public boolean maintainsSessionState() {
    return false;
  }

  /** A CSCF's request holds a few names, and no profile. */
  @Override
  public int maxOctetsToServer() {
    return 16 * 1024;
  }

  /** Room for the largest user profile. */
  @Override
  public int maxOctetsToClient() {
    return 256 * 1024;
  }

  @Override
  public Reason reason(Fault fault) {
    return switch (fault) {
      case TOO_LARGE -> CxReason.CX_TOO_LARGE;
      case MALFORMED -> CxReason.CX_MALFORMED;
      case SLOW_PEER -> CxReason.CX_SLOW_PEER;
      case TOO_MANY_CONNECTIONS -> CxReason.CX_TOO_MANY_CONNECTIONS;
      case OVERLOAD -> CxReason.CX_OVERLOAD;
    };
  }
}
