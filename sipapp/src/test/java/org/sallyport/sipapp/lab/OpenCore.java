package org.sallyport.sipapp.lab;

import java.net.InetAddress;
import org.sallyport.core.net.Addresses;

/** A server that admits all that it can, with the test JVM as a peer on its core network. */
public final class OpenCore {
  public static final InetAddress CORE = Addresses.parse("10.44.0.1");
  public static final InetAddress PEER = Addresses.parse("10.44.0.2");
  public static final int E_CSCF_PORT = 7060;

  /** For {@link LabTest}. */
  public static final String SETTINGS =
      "core-address=10.44.0.1 core-peers=10.44.0.2 e-cscf=sip:10.44.0.2:7060 dns-servers=10.44.0.2 scscf-tls-port=6062"
          + " legacy-algorithms=true release5=true nat-traversal=true mechanisms=ipsec,aka-unprotected";

  /** For {@link LabTest}: the test JVM is the HSS. */
  public static final String EXTERNAL_HSS = "core-address=10.44.0.1 hss=aaa://10.44.0.2:3868";

  private OpenCore() {}
}
