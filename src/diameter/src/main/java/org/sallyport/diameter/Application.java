package org.sallyport.diameter;

import java.util.List;
import org.sallyport.core.reason.Reason;

/**
 * What a node must know of the application that it serves (RFC 6733 1.3.4).
 *
 * @param <C> its commands
 */
public interface Application<C extends Command> {
  /** The interface, as logs and the names of threads give it. */
  String name();

  /** The node that accepts the connections, as logs give it. Letters and digits only. */
  String serverName();

  /** Whose application it is, and whose Experimental-Result-Codes. */
  long vendor();

  /** Its Auth-Application-Id. */
  long id();

  /** Those of both directions. Any other request is answered DIAMETER_COMMAND_UNSUPPORTED. */
  List<C> commands();

  /**
   * Whether it defines or imports this AVP, read or not. A request with the M bit on one that
   * neither it nor the base protocol defines is answered DIAMETER_AVP_UNSUPPORTED (RFC 6733 4.1).
   */
  boolean defines(long vendor, int code);

  /** Whether a request has the id in a Vendor-Specific-Application-Id (RFC 6733 6.11), or bare. */
  boolean hasVendorSpecificId();

  /** If not, each message says NO_STATE_MAINTAINED (RFC 6733 8.11). */
  boolean maintainsSessionState();

  /** The longest message that the server takes. A longer one ends its connection. */
  int maxOctetsToServer();

  /** The same for the client. */
  int maxOctetsToClient();

  Reason reason(Fault fault);
}
