package org.sallyport.subsystem.link;

import java.time.Instant;
import java.util.List;
import java.util.Map;

/** The deployed core. An operation's reply has the names of these records' components. */
public interface RunningCore {
  /** Checks the certificate that these stored settings would lead to. */
  void checkCertificate(Map<String, String> stored) throws OperationRefusedException;

  /** Checks that a reload with these stored settings could open its sockets. */
  void checkPorts(Map<String, String> stored) throws OperationRefusedException;

  void follow(Map<String, String> stored);

  /** The settings whose stored value is not yet in force, each with the one that is. */
  Map<String, String> awaitingReload();

  boolean isReady();

  String backend();

  int registrationCount();

  int saSetCount();

  int tlsSessionCount();

  int callCount();

  Map<String, Long> refusals();

  Page<RegistrationRow> registrations(Query query) throws OperationRefusedException;

  Page<SaSetRow> saSets(Query query) throws OperationRefusedException;

  Page<TlsSession> tlsSessions(Query query) throws OperationRefusedException;

  Page<CallRow> calls(Query query) throws OperationRefusedException;

  /** The latest, newest first. */
  List<CallRow> callRecords(int limit) throws OperationRefusedException;

  /** Gives their ids. */
  List<String> endCalls(String who) throws OperationRefusedException;

  List<String> deregister(String who) throws OperationRefusedException;

  List<String> reauthenticate(String who) throws OperationRefusedException;

  ExplainResult explain(String who) throws OperationRefusedException;

  /** A phone as the P-CSCF knows it. */
  record RegistrationRow(
      String impi,
      List<String> identities,
      String mechanism,
      String address,
      String transport,
      Instant expires) {}

  /** One SA set. The counters are summed over its SAs. */
  record SaSetRow(
      String impi,
      String state,
      String algorithms,
      Instant expires,
      End ue,
      End pcscf,
      boolean installed,
      long packets,
      long integrityFailures,
      long replays) {}

  /** One side's address, protected ports and inbound SPIs. */
  record End(String address, int portC, int portS, long spiC, long spiS) {}

  /** An open TLS connection, and what its latest handshake agreed on. */
  record TlsSession(
      String impi,
      String address,
      int port,
      String sessionId,
      String protocol,
      String suite,
      Instant keysMadeAt) {}

  /** A call, or the record of one. A time or a text that does not apply is empty. */
  record CallRow(
      String id,
      String state,
      String caller,
      String dialled,
      String destination,
      String nextHop,
      String started,
      String answered,
      String ended,
      long seconds,
      int status,
      String endedBy,
      String cause,
      String detail,
      String callerBearer,
      String calleeBearer) {}

  /** What became of a phone's attempts to register, and of its last call if one is known. */
  record ExplainResult(
      String code,
      boolean good,
      String verdict,
      String cure,
      List<String> events,
      String callCode,
      String callVerdict,
      String callCure) {}
}
