package org.sallyport.phone.load;

import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Objects;
import org.sallyport.core.aka.K;
import org.sallyport.core.aka.Milenage;
import org.sallyport.core.aka.Opc;
import org.sallyport.core.aka.Sqn;
import org.sallyport.core.aka.Usim;
import org.sallyport.core.identity.Imsi;
import org.sallyport.core.identity.Msisdn;
import org.sallyport.phone.PhoneConfig;

/**
 * Made-up subscribers of the test network 001-01, each with an IPv4 address of its own. Their keys
 * and passwords come from one random seed, so nothing is stored for each.
 */
public final class Population {
  private static final int SERIALS = 10_000_000;
  private static final int KEY = 16;

  private final int firstSerial;
  private final int size;
  private final int firstAddress;
  private final byte[] seed = new byte[32];

  /**
   * @param firstSerial the last seven digits of the first IMSI and MSISDN
   * @param firstAddress it and those that follow must be local: {@code ip route add local RANGE}
   */
  public Population(int firstSerial, int size, InetAddress firstAddress) {
    if (size < 1 || firstSerial < 0 || size > SERIALS - firstSerial) {
      throw new IllegalArgumentException("serial numbers have seven digits");
    }
    if (!(firstAddress instanceof Inet4Address)) {
      throw new IllegalArgumentException("the load generator does IPv4 only");
    }
    this.firstSerial = firstSerial;
    this.size = size;
    this.firstAddress = bits(firstAddress);
    new SecureRandom().nextBytes(seed);
  }

  public int size() {
    return size;
  }

  public String domain() {
    return imsi(0).homeDomain(2);
  }

  public Imsi imsi(int index) {
    return new Imsi("00101000" + serial(index));
  }

  public Msisdn msisdn(int index) {
    return new Msisdn("1555" + serial(index));
  }

  public InetAddress address(int index) {
    try {
      return InetAddress.getByAddress(ByteBuffer.allocate(4).putInt(firstAddress + index).array());
    } catch (UnknownHostException e) {
      throw new IllegalStateException("four octets are an address", e);
    }
  }

  /** A subscriber file that holds them all. Phones on TLS need the passwords. */
  public String subscriberFile(boolean withPasswords) {
    StringBuilder file = new StringBuilder("imsi,ki,opc,msisdn");
    file.append(withPasswords ? ",password\n" : "\n");
    for (int index = 0; index < size; index++) {
      byte[] keys = secret("keys", index);
      file.append(imsi(index)).append(',').append(HexFormat.of().formatHex(keys, 0, KEY));
      file.append(',').append(HexFormat.of().formatHex(keys, KEY, 2 * KEY));
      file.append(',').append(msisdn(index).digits());
      file.append(withPasswords ? "," + password(index) : "").append('\n');
    }
    return file.toString();
  }

  /** For a whole phone in this one's place. */
  public PhoneConfig phone(int index, InetSocketAddress pcscf) {
    return new PhoneConfig(imsi(index), new Usim(milenage(index), Sqn.ZERO), address(index), pcscf);
  }

  /** Out of range if the address is nobody's. */
  int indexOf(InetAddress address) {
    return bits(address) - firstAddress;
  }

  Milenage milenage(int index) {
    byte[] keys = secret("keys", index);
    return new Milenage(
        new K(Arrays.copyOf(keys, KEY)), new Opc(Arrays.copyOfRange(keys, KEY, 2 * KEY)));
  }

  String password(int index) {
    return "pw" + HexFormat.of().formatHex(secret("password", index), 0, KEY);
  }

  private String serial(int index) {
    return Integer.toString(SERIALS + firstSerial + Objects.checkIndex(index, size)).substring(1);
  }

  private byte[] secret(String use, int index) {
    try {
      MessageDigest hash = MessageDigest.getInstance("SHA-256");
      hash.update(seed);
      return hash.digest((use + index).getBytes(StandardCharsets.US_ASCII));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("This Java has no SHA-256.", e);
    }
  }

  private static int bits(InetAddress address) {
    return ByteBuffer.wrap(address.getAddress()).getInt();
  }
}
