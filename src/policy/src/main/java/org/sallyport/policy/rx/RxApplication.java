package org.sallyport.policy.rx;

import java.util.List;
import org.sallyport.core.reason.Reason;
import org.sallyport.diameter.Application;
import org.sallyport.diameter.Fault;
import org.sallyport.diameter.Result;

/** TS 29.214 5. */
public final class RxApplication implements Application<RxCommand> {
  static final RxApplication RX = new RxApplication();
  static final long VENDOR_3GPP = 10415;

  public static final Result NOT_AUTHORIZED = new Result(5063, true);
  public static final Result NO_IP_CAN_SESSION = new Result(5065, true);
  static final Result UNKNOWN_SESSION_ID = new Result(5002, false);

  private static final int MAX_OCTETS = 64 * 1024;

  private RxApplication() {}

  @Override
  public String name() {
    return "Rx";
  }

  @Override
  public String serverName() {
    return "PCRF";
  }

  @Override
  public long vendor() {
    return VENDOR_3GPP;
  }

  @Override
  public long id() {
    return 16777236;
  }

  @Override
  public List<RxCommand> commands() {
    return List.of(RxCommand.values());
  }

  /** Rx imports AVPs from a dozen applications, and a lost bearer counts whatever comes with it. */
  @Override
  public boolean defines(long vendor, int code) {
    return true;
  }

  @Override
  public boolean hasVendorSpecificId() {
    return false;
  }

  @Override
  public boolean maintainsSessionState() {
    return true;
  }

  @Override
  public int maxOctetsToServer() {
    return MAX_OCTETS;
  }

  @Override
  public int maxOctetsToClient() {
    return MAX_OCTETS;
  }

  @Override
  public Reason reason(Fault fault) {
    return switch (fault) {
      case TOO_LARGE, MALFORMED -> RxReason.RX_MALFORMED;
      case SLOW_PEER, TOO_MANY_CONNECTIONS, OVERLOAD -> RxReason.RX_OVERLOAD;
    };
  }
}
