package org.sallyport.cx.criteria;

import static org.sallyport.cx.criteria.Element.around;
import static org.sallyport.cx.criteria.Element.leaf;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Service point triggers in a normal form (TS 29.228 B.2.2).
 *
 * @param isConjunctive true for an AND of groups that are ORs, and false for an OR of ANDs
 */
record TriggerPoint(boolean isConjunctive, List<Spt> spts) {
  /** One service point trigger, which may stand in several groups. */
  record Spt(boolean isNegated, List<Integer> groups, Condition condition) {
    String xml() {
      return around(
          "SPT",
          leaf("ConditionNegated", isNegated ? 1 : 0)
              + groups.stream().map(group -> leaf("Group", group)).collect(Collectors.joining())
              + condition.xml());
    }
  }

  boolean matches(TriggerContext context) {
    Map<Integer, Boolean> groups = new HashMap<>();
    for (Spt spt : spts) {
      boolean holds = spt.condition.holds(context) != spt.isNegated;
      for (int group : spt.groups) {
        groups.merge(group, holds, isConjunctive ? Boolean::logicalOr : Boolean::logicalAnd);
      }
    }
    return isConjunctive ? !groups.containsValue(false) : groups.containsValue(true);
  }

  int cost() {
    return spts.stream()
        .flatMap(spt -> spt.condition.expressions().stream())
        .mapToInt(Expression::cost)
        .sum();
  }

  String xml() {
    return around(
        "TriggerPoint",
        leaf("ConditionTypeCNF", isConjunctive ? 1 : 0)
            + spts.stream().map(Spt::xml).collect(Collectors.joining()));
  }

  String words() {
    Map<Integer, List<String>> groups = new TreeMap<>();
    for (Spt spt : spts) {
      String words = (spt.isNegated ? "not " : "") + spt.condition.words();
      spt.groups.forEach(
          group -> groups.computeIfAbsent(group, any -> new ArrayList<>()).add(words));
    }
    return groups.values().stream()
        .map(
            members ->
                (members.size() > 1 && groups.size() > 1 ? "(%s)" : "%s")
                    .formatted(String.join(isConjunctive ? " or " : " and ", members)))
        .collect(Collectors.joining(isConjunctive ? " and " : " or "));
  }
}
