package org.sallyport.ipsec;

import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.sallyport.core.esp.SaId;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.esp.SequenceRange;
import org.sallyport.core.esp.Side;
import org.sallyport.core.esp.WindowEdges;
import org.sallyport.core.net.EncapsulationPort;
import org.sallyport.core.net.Port;

/**
 * Puts ESP under ordinary UDP and TCP sockets, for one {@link Side}. On a guarded port a packet
 * passes, in either direction, only inside the SA that names its addresses and ports. So those four
 * values tell an application which SA a message used (TS 33.203 7.1 rule 4).
 *
 * <p>Safe for use by several threads.
 */
public interface Ipsec extends AutoCloseable {
  /** Which back end this is, and why it was chosen. */
  Backend backend();

  /** Stops clear text to and from a local port, whether or not it has an SA. */
  void guard(InetAddress local, Port port) throws IpsecException;

  /** Makes the port an ordinary one again. Close its sockets first. */
  void release(InetAddress local, Port port) throws IpsecException;

  /** Takes UDP port 4500 of an IPv4 address now, and not with the first tunnel that ends there. */
  void openTunnelPort(InetAddress local) throws IpsecException;

  /**
   * Installs all SAs of the set or none. Our ports of the set must be guarded. A UE behind a NAT
   * can bind to its public address from now until the set is removed.
   */
  void install(SaSet set) throws IpsecException;

  /** The same for a set that another node may also send on. Each SA sends only these numbers. */
  default void install(SaSet set, SequenceRange outbound) throws IpsecException {
    throw cannotShare();
  }

  /** Empty unless the set is installed. */
  default Optional<WindowEdges> windowEdges(SaSet set) throws IpsecException {
    throw cannotShare();
  }

  /**
   * From now on the set accepts no number up to these edges.
   *
   * @return false if the set is not installed, or if a packet came meanwhile and may be accepted
   *     again
   */
  default boolean closeWindows(SaSet set, WindowEdges edges) throws IpsecException {
    throw cannotShare();
  }

  /**
   * Takes over a set that was suspended or that an earlier process installed, with its sequence
   * numbers and replay windows.
   *
   * @return false if those are lost, as after a reboot; the set must then not be used again
   */
  boolean resume(SaSet set) throws IpsecException;

  /**
   * Installs a set that could not be resumed, so that its peer can be told. It accepts no packet,
   * since any might be a replay, and sends with the last 65,536 sequence numbers, which lie beyond
   * those that it has used. Do it at most once for a set.
   */
  void installForFarewell(SaSet set) throws IpsecException;

  /**
   * Takes the set's SAs out, so that another set can have their ports and SPIs, and keeps their
   * sequence numbers. {@link #resume} puts it back, and {@link #remove} forgets it. A back end that
   * cannot keep them removes the set.
   */
  default void suspend(SaSet set) throws IpsecException {
    remove(set);
  }

  /** Removes what an earlier process installed and this one has not resumed. */
  void removeOrphans() throws IpsecException;

  /** Removes the set, after sending what was already written to its sockets. It may be absent. */
  void remove(SaSet set) throws IpsecException;

  /**
   * The port that a tunnel sends to. A P-CSCF that was not given it sends nothing until it has
   * learnt it, from the first packet that passes the SA's checks (TS 33.203 M.7.2).
   */
  Optional<EncapsulationPort> natPort(SaSet set) throws IpsecException;

  /** Sends one NAT keep-alive (RFC 3948 2.3), if the set is an installed tunnel. */
  void keepAlive(SaSet set) throws IpsecException;

  /** Our SAs as the back end really holds them. */
  Set<SaId> list() throws IpsecException;

  /** Empty if there is no such SA. */
  Optional<SaCounters> counters(SaId sa) throws IpsecException;

  /** Empty if the kernel keeps no such totals. */
  Optional<EspDrops> drops() throws IpsecException;

  /**
   * The back end puts back what another program removes of its objects in the host. This says why
   * it cannot at present, in a sentence for the operator. It does not block.
   */
  default Optional<String> fault() {
    return Optional.empty();
  }

  /**
   * The sets whose SAs another program has deleted since the last call. Their replay windows are
   * gone, so they are now as after {@link #installForFarewell}: tell the peer, then remove them.
   */
  default List<SaSet> takeLostSets() throws IpsecException {
    return List.of();
  }

  /** Lets go of the machine's resources. Sets that were not removed can be resumed later. */
  @Override
  void close();

  private IpsecException cannotShare() {
    return new IpsecException("The back end " + backend().name() + " cannot serve a pair.");
  }

  /**
   * @param name {@code kernel} or {@code userspace}
   * @param why a sentence for the operator
   */
  record Backend(String name, String why) {}
}
