package org.sallyport.ipsec.kernel;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.Optional;
import org.sallyport.ipsec.IpsecOptions;
import org.sallyport.ipsec.linux.Descriptor;

/**
 * Whose an SA or policy is. The tag stands in the selector's {@code user} field, which the kernel
 * ignores when it matches packets, but compares when it adds or deletes a policy.
 */
record XfrmOwner(int tag) {
  private static final int PREFIX = 0x5A << 24;
  private static final int PREFIX_MASK = 0xFF << 24;
  private static final int RESUMABLE = 1 << 23;

  /** The same for each process with that state directory; a new one each time without. */
  static XfrmOwner of(IpsecOptions options) throws IOException {
    Path directory = options.stateDirectory();
    if (directory == null) {
      return new XfrmOwner(PREFIX | new SecureRandom().nextInt(RESUMABLE));
    }
    String name = options.side() + " " + Files.createDirectories(directory).toRealPath();
    return new XfrmOwner(PREFIX | RESUMABLE | Math.floorMod(name.hashCode(), RESUMABLE));
  }

  boolean isSallyport() {
    return (tag & PREFIX_MASK) == PREFIX;
  }

  boolean isResumable() {
    return (tag & RESUMABLE) != 0;
  }

  /** Empty while a living process is this owner. */
  Optional<Descriptor> lock() throws IOException {
    return Descriptor.lock("sallyport-xfrm-" + Integer.toHexString(tag));
  }
}
