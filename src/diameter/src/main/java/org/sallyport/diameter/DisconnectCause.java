package org.sallyport.diameter;

/** Why a peer sends a DPR, in the order of the values (RFC 6733 5.4.3). */
enum DisconnectCause {
  REBOOTING,
  BUSY,
  DO_NOT_WANT_TO_TALK_TO_YOU
}
