package org.sallyport.hss.file;

import org.sallyport.hss.subscriber.FilePosition;
import org.sallyport.hss.subscriber.RowError;

/** What is wrong with a cell, a row or a file, and what to do about it. */
final class BadValueException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final String cure;

  BadValueException(String cause, String cure) {
    super(cause, null, false, false);
    this.cure = cure;
  }

  RowError at(FilePosition place, String column) {
    return new RowError(place, column, String.valueOf(getMessage()), cure);
  }
}
