package org.sallyport.policy.rx;

/** The events that take a bearer away (TS 29.214 5.3.13). */
public enum SpecificAction {
  LOSS_OF_BEARER(2),
  RELEASE_OF_BEARER(4),
  FAILED_RESOURCES_ALLOCATION(9);

  public final int value;

  SpecificAction(int value) {
    this.value = value;
  }
}
