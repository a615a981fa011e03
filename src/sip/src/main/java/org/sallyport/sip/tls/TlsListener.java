package org.sallyport.sip.tls;

/** Is told of each session's changes, in their order, on one thread that holds no lock. */
public interface TlsListener {
  /** After a renegotiation, with a new session id (TS 33.203 O.4.2); or after our KeyUpdate. */
  void renewed(TlsSession session, HandshakeResult keys);

  /** Once for each session. Messages that it brought before may still be on their way up. */
  void closed(TlsSession session);
}
