package org.sallyport.database.h2;

import java.io.IOException;

/** H2's file does not hold what was acknowledged. The message follows the file's name. */
final class DamagedFileException extends IOException {
  private static final long serialVersionUID = 1L;

  DamagedFileException(String fault) {
    super(fault);
  }
}
