package org.sallyport.core.settings;

/** What becomes of a call whose phone gets no bearer. */
public enum WithoutBearer {
  CONTINUE,
  FAIL
}
