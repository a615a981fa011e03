package org.sallyport.cx.criteria;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;
import org.sallyport.core.registrar.Criteria;

/** The criteria of one service profile, in the order in which they run. */
public record FilterCriteria(List<Criterion> inOrder) {
  public static final String ELEMENT = "InitialFilterCriteria";

  /** Of all regular expressions together, in steps for each character of a request. */
  private static final int MAX_COST = 4000;

  private static final int MAX_REMEMBERED = 1024;
  private static final Logger LOG = System.getLogger(FilterCriteria.class.getName());
  private static final Map<Criteria, FilterCriteria> COMPILED = new ConcurrentHashMap<>();
  private static final Set<String> TOLD = ConcurrentHashMap.newKeySet();

  /** Those of one priority keep their order. */
  public FilterCriteria {
    inOrder = inOrder.stream().sorted(Comparator.comparingInt(Criterion::priority)).toList();
  }

  public static FilterCriteria of(Criteria kept) {
    if (COMPILED.size() > MAX_REMEMBERED) {
      COMPILED.clear();
    }
    return COMPILED.computeIfAbsent(
        kept, any -> read(XmlFragment.elements(kept.xml()), (element, fault) -> false));
  }

  /**
   * From an HSS. One that cannot be read is like a server that has failed, so it is left out if its
   * default handling allows.
   *
   * @throws IllegalArgumentException if that does not
   */
  public static FilterCriteria ofProfile(List<Element> elements) {
    return read(
        elements,
        (element, fault) -> {
          if (TOLD.size() < MAX_REMEMBERED && TOLD.add(fault)) {
            LOG.log(
                Level.WARNING, "A filter criterion from the HSS cannot be used: " + fault + ".");
          }
          return element.all("ApplicationServer").stream()
              .flatMap(server -> server.all("DefaultHandling").stream())
              .allMatch(handling -> handling.text().equals("0"));
        });
  }

  static FilterCriteria read(List<Element> elements, BiPredicate<Element, String> maySkip) {
    List<Criterion> read = new ArrayList<>();
    int cost = 0;
    for (Element element : elements) {
      try {
        Criterion criterion = CriterionReader.read(element);
        if (cost + criterion.cost() > MAX_COST) {
          throw element.fault(
              "brings the regular expressions above "
                  + MAX_COST
                  + " steps; use fewer or simpler ones");
        }
        cost += criterion.cost();
        read.add(criterion);
      } catch (IllegalArgumentException fault) {
        if (!maySkip.test(element, String.valueOf(fault.getMessage()))) {
          throw fault;
        }
      }
    }
    return new FilterCriteria(read);
  }

  public Criteria kept() {
    return new Criteria(inOrder.stream().map(Criterion::xml).collect(Collectors.joining()));
  }

  /** TS 29.228 6.1.4.1: whether there are services for the unregistered state. */
  public boolean servesUnregistered() {
    return inOrder.stream().anyMatch(criterion -> criterion.appliesWhile(false));
  }

  /** As a file that {@link CriteriaFile} reads again. */
  public String document() {
    StringBuilder text = new StringBuilder();
    int depth = 0;
    String whole = Element.around("ServiceProfile", kept().xml());
    // No value is left with an angle bracket, and an empty one stays on its line.
    for (String line : whole.replaceAll("<(\\w+)></\\1>", "<$1/>").split("(?<=>)(?=<)", -1)) {
      depth -= line.startsWith("</") ? 1 : 0;
      text.append("  ".repeat(depth)).append(line).append('\n');
      depth += line.contains("/") ? 0 : 1;
    }
    return text.toString();
  }
}
