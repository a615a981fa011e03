package org.sallyport.policy.rx;

import org.sallyport.diameter.Command;

/** The commands of TS 29.214 5.6. */
public enum RxCommand implements Command {
  AA(265, "AA"),
  RE_AUTH(258, "RA"),
  SESSION_TERMINATION(275, "ST"),
  ABORT_SESSION(274, "AS");

  private final int code;
  private final String letters;

  RxCommand(int code, String letters) {
    this.code = code;
    this.letters = letters;
  }

  @Override
  public int code() {
    return code;
  }

  /** Such as AAR or STA. */
  public String abbreviation(boolean isRequest) {
    return letters + (isRequest ? "R" : "A");
  }
}
