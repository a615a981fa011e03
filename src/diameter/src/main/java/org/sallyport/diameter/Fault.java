package org.sallyport.diameter;

/** Why a message or a connection is refused. Each application has its own reason code for each. */
public enum Fault {
  TOO_LARGE,
  MALFORMED,
  SLOW_PEER,
  TOO_MANY_CONNECTIONS,
  OVERLOAD
}
