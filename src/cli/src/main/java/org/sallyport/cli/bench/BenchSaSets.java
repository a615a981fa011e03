package org.sallyport.cli.bench;

import org.sallyport.cli.demo.DemoNetwork;
import org.sallyport.core.aka.Ck;
import org.sallyport.core.aka.Ik;
import org.sallyport.core.aka.SessionKeys;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.esp.Side;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.ClientPort;
import org.sallyport.core.net.ServerPort;
import org.sallyport.core.secagree.SaEnd;
import org.sallyport.core.secagree.Spi;
import org.sallyport.core.secagree.Transform;
import org.sallyport.core.settings.BackendChoice;
import org.sallyport.ipsec.Ipsec;
import org.sallyport.ipsec.IpsecBackends;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.ipsec.IpsecOptions;

/** SA sets for measuring a back end without a core. Their keys protect nothing. */
final class BenchSaSets {
  static final ClientPort PORT_PC = new ClientPort(5100);
  static final ServerPort PORT_PS = new ServerPort(6100);

  private static final SessionKeys KEYS =
      new SessionKeys(new Ck(new byte[16]), new Ik(new byte[16]));

  private BenchSaSets() {}

  /** Each number has an address of its own. */
  static SaSet numbered(int number, Transform transform) {
    long spi = Spi.FIRST_UNRESERVED + 2L * number;
    return new SaSet(
        Addresses.parse(
            "100." + (64 + (number >> 16)) + "." + (number >> 8 & 0xFF) + "." + (number & 0xFF)),
        new SaEnd(
            new Spi(Spi.TOP_BIT + spi),
            new Spi(Spi.TOP_BIT + spi + 1),
            new ClientPort(7000),
            new ServerPort(7001)),
        DemoNetwork.CORE,
        new SaEnd(new Spi(spi), new Spi(spi + 1), PORT_PC, PORT_PS),
        transform,
        KEYS);
  }

  /** With the P-CSCF's ports guarded. */
  static Ipsec pcscf(BackendChoice choice) throws IpsecException {
    Ipsec ipsec = IpsecBackends.open(new IpsecOptions(choice, Side.PCSCF, null));
    ipsec.guard(DemoNetwork.CORE, PORT_PC);
    ipsec.guard(DemoNetwork.CORE, PORT_PS);
    return ipsec;
  }
}
