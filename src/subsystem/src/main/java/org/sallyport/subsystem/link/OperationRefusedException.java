package org.sallyport.subsystem.link;

/** A request that the core does not carry out, with a sentence for the operator. */
public final class OperationRefusedException extends Exception {
  private static final long serialVersionUID = 1L;

  public OperationRefusedException(String sentence) {
    super(sentence);
  }

  public String sentence() {
    return String.valueOf(getMessage());
  }
}
