package org.sallyport.diameter;

import java.util.List;
import org.sallyport.core.reason.Reason;

/**
 * A made-up application that keeps sessions: a client rents a lamp, and the server may recall it.
 */
record Lighting(boolean hasVendorSpecificId, List<Lighting.Verb> commands)
    implements Application<Lighting.Verb> {
  /** RFC 5612's enterprise number for documentation. */
  static final long VENDOR = 32473;

  static final long ID = 16_777_999;

  enum Verb implements Command {
    RENT(8_388_701),
    RETURN(8_388_702),
    RECALL(8_388_703),
    PAINT(8_388_704);

    private final int code;

    Verb(int code) {
      this.code = code;
    }

    @Override
    public int code() {
      return code;
    }
  }

  enum LampAvp implements AvpType {
    COLOUR;

    @Override
    public int code() {
      return 7001;
    }

    @Override
    public long vendor() {
      return VENDOR;
    }

    @Override
    public boolean isMandatory() {
      return true;
    }
  }

  private record LampReason(String name, int status) implements Reason {}

  @Override
  public String name() {
    return "Lx";
  }

  @Override
  public String serverName() {
    return "Depot";
  }

  @Override
  public long vendor() {
    return VENDOR;
  }

  @Override
  public long id() {
    return ID;
  }

  @Override
  public boolean defines(long vendor, int code) {
    return vendor == VENDOR && code == LampAvp.COLOUR.code();
  }

  @Override
  public boolean maintainsSessionState() {
    return true;
  }

  @Override
  public int maxOctetsToServer() {
    return 1024;
  }

  @Override
  public int maxOctetsToClient() {
    return 4096;
  }

  @Override
  public Reason reason(Fault fault) {
    return new LampReason("LX_" + fault, 0);
  }
}
