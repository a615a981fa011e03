package org.sallyport.core.policy;

import java.util.Set;

/**
 * A policy function's report that a bearer is gone, or could not be set up.
 *
 * @param detail for the operator, such as {@code the PCRF sent ASR}
 * @param components the numbers of those that it concerns; none means all
 */
public record BearerLoss(String detail, Set<Integer> components) {
  public static BearerLoss ofAll(String detail) {
    return new BearerLoss(detail, Set.of());
  }

  public boolean concerns(MediaComponent component) {
    return components.isEmpty() || components.contains(component.number());
  }
}
