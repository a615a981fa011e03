package org.sallyport.cx.criteria;

import static org.sallyport.cx.criteria.Element.around;
import static org.sallyport.cx.criteria.Element.leaf;

import java.util.Optional;
import org.sallyport.core.text.Words;

/** One initial filter criterion: which requests go to which server. */
public final class Criterion {
  /** The values of ProfilePartIndicator, and its absence. */
  enum Part {
    REGISTERED,
    UNREGISTERED,
    COMMON
  }

  private final int priority;
  private final Optional<TriggerPoint> trigger;
  private final Service service;
  private final Part part;

  Criterion(int priority, Optional<TriggerPoint> trigger, Service service, Part part) {
    this.priority = priority;
    this.trigger = trigger;
    this.service = service;
    this.part = part;
  }

  /** The lowest comes first. */
  public int priority() {
    return priority;
  }

  public Service service() {
    return service;
  }

  public boolean matches(TriggerContext context) {
    return appliesWhile(context.isRegistered())
        && trigger.map(point -> point.matches(context)).orElse(true);
  }

  /** When it matches, for people. */
  public String condition() {
    return trigger.map(TriggerPoint::words).orElse("always")
        + (part == Part.COMMON ? "" : "; only while " + Words.of(part));
  }

  boolean appliesWhile(boolean registered) {
    return part != (registered ? Part.UNREGISTERED : Part.REGISTERED);
  }

  int cost() {
    return trigger.map(TriggerPoint::cost).orElse(0);
  }

  String xml() {
    return around(
        FilterCriteria.ELEMENT,
        leaf("Priority", priority)
            + trigger.map(TriggerPoint::xml).orElse("")
            + service.xml()
            + (part == Part.COMMON
                ? ""
                : leaf("ProfilePartIndicator", part == Part.REGISTERED ? 0 : 1)));
  }
}
