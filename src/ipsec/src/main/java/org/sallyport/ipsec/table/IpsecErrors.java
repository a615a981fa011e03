package org.sallyport.ipsec.table;

import java.io.IOException;
import java.nio.file.FileSystemException;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.ipsec.linux.Errno;

/** Turns the kernel's error into a sentence with its remedy. */
public final class IpsecErrors {
  private IpsecErrors() {}

  /**
   * @param what the start of the sentence, such as "The SAs could not be installed"
   */
  public static IpsecException explained(String what, IOException cause) {
    if (Errno.is(cause, Errno.EPERM, Errno.EACCES)) {
      return explained(
          what, cause, "Run as root, or with the capabilities CAP_NET_ADMIN and CAP_NET_RAW.");
    }
    if (Errno.is(cause, Errno.EEXIST)) {
      return explained(
          what, cause, "Another program holds it; 'ip xfrm' and 'ip rule' show what is there.");
    }
    return explained(what, cause, "");
  }

  public static IpsecException explained(String what, IOException cause, String cure) {
    // The file system's exceptions give just a path as their message.
    Object why = cause instanceof FileSystemException ? cause : cause.getMessage();
    return new IpsecException(what + ": " + why + "." + (cure.isEmpty() ? "" : " " + cure), cause);
  }

  public static IpsecException closed() {
    return new IpsecException("The IPsec back end is closed.");
  }
}
