package org.sallyport.ipsec.kernel;

import java.io.IOException;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.List;
import org.sallyport.core.esp.EspKey;
import org.sallyport.core.esp.PortPair;
import org.sallyport.core.esp.Sa;
import org.sallyport.core.esp.Side;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.ClientPort;
import org.sallyport.core.net.ServerPort;
import org.sallyport.core.secagree.Spi;
import org.sallyport.core.secagree.Transform;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.ipsec.linux.Errno;
import org.sallyport.ipsec.linux.Netlink;
import org.sallyport.ipsec.linux.NetlinkSocket;
import org.sallyport.ipsec.table.IpsecErrors;

/** Finds out whether the kernel does ESP for us, by adding an SA and deleting it. */
public final class KernelProbe {
  private static final String UNUSABLE = "The kernel cannot do ESP here";

  /** The kernel deletes the SA itself after this long, should we die first. */
  private static final int LIFETIME_SECONDS = 30;

  private KernelProbe() {}

  /** Returns if it does, and otherwise says why not. */
  public static void run() throws IpsecException {
    try (Netlink netlink = new NetlinkSocket(NetlinkSocket.XFRM)) {
      Sa sa = harmlessSa();
      netlink.execute(XfrmState.add(sa, new XfrmOwner(0), LIFETIME_SECONDS));
      netlink.executeIfPresent(XfrmState.delete(sa.id()));
      new LoopbackPolicy(LoopbackPolicy.SYSCTLS).checkEnforceable();
    } catch (IOException e) {
      if (Errno.is(e, Errno.EPROTONOSUPPORT, Errno.ENOSYS, Errno.ENOENT)) {
        throw IpsecErrors.explained(
            UNUSABLE,
            e,
            "It needs the modules xfrm_user, esp4 and esp6, with AES-CBC and HMAC-SHA-1.");
      }
      throw IpsecErrors.explained(UNUSABLE, e);
    }
  }

  /** Between two addresses for documentation (RFC 5737), and named by no policy. */
  private static Sa harmlessSa() {
    SecureRandom random = new SecureRandom();
    byte[] key = new byte[16];
    random.nextBytes(key);
    return new Sa(
        new Spi(random.nextLong(Spi.FIRST_UNRESERVED, Spi.TOP_BIT)),
        Addresses.parse("192.0.2.1"),
        Addresses.parse("192.0.2.2"),
        Side.PCSCF,
        List.of(new PortPair(new ClientPort(9), new ServerPort(9))),
        Transform.SHA1_AES,
        new EspKey(Arrays.copyOf(key, 20)),
        new EspKey(key),
        null);
  }
}
