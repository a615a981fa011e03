package org.sallyport.cli;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;

/** Ends a command. Its message is a sentence for the user that names the cause and the remedy. */
public final class Failure extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public Failure(String sentence) {
    super(sentence);
  }

  public Failure(String sentence, Throwable cause) {
    super(sentence, cause);
  }

  /** As in {@code Failure.of("Cannot read " + file, e)}. */
  public static Failure of(String attempt, IOException cause) {
    return new Failure(attempt + ": " + explain(cause) + ".", cause);
  }

  private static String explain(IOException cause) {
    if (cause instanceof NoSuchFileException) {
      return "there is no such file. Check the path";
    }
    if (cause instanceof AccessDeniedException denied) {
      return "you have no permission for " + denied.getFile() + ". Run as its owner";
    }
    if (cause instanceof FileAlreadyExistsException inTheWay) {
      return inTheWay.getFile() + " is not a directory. Choose another path";
    }
    return String.valueOf(cause.getMessage());
  }
}
