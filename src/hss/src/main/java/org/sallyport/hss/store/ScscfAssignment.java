package org.sallyport.hss.store;

import org.sallyport.cx.ServerName;
import org.sallyport.diameter.DiameterIdentity;

/** The S-CSCF that serves a user: its name in SIP, and in Diameter. */
public record ScscfAssignment(ServerName name, DiameterIdentity node) {}
