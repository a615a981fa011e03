package org.sallyport.ipsec.linux;

import java.io.IOException;
import java.util.Arrays;

/** The kernel refused a system call or a netlink request. */
public final class Errno extends IOException {
  public static final int EPERM = 1;
  public static final int ENOENT = 2;
  public static final int ESRCH = 3;
  public static final int EINTR = 4;
  public static final int EAGAIN = 11;
  public static final int EACCES = 13;
  public static final int EBUSY = 16;
  public static final int EEXIST = 17;
  public static final int ENODEV = 19;
  public static final int ENOSYS = 38;
  public static final int EBADFD = 77;
  public static final int EPROTONOSUPPORT = 93;
  public static final int EADDRINUSE = 98;
  public static final int ENOBUFS = 105;

  private static final long serialVersionUID = 1L;

  private final int code;

  /**
   * @param action what was tried, such as "add an SA"
   * @param detail the kernel's own words, or nothing
   */
  public Errno(String action, int code, String detail) {
    super(
        "the kernel refused to "
            + action
            + " ("
            + Libc.strerror(code)
            + (detail.isEmpty() ? "" : ": " + detail)
            + ")");
    this.code = code;
  }

  static Errno last(String action) {
    return new Errno(action, Libc.errno(), "");
  }

  public static boolean is(IOException failure, int... codes) {
    return failure instanceof Errno errno
        && Arrays.stream(codes).anyMatch(code -> code == errno.code);
  }
}
