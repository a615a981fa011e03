package org.sallyport.core.call;

/** Names a call. It is the icid-value that our P-CSCF gave it, or else one like it. */
public record CallKey(String text) {
  @Override
  public String toString() {
    return text;
  }
}
