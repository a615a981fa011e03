package org.sallyport.cx.criteria;

import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Reads an InitialFilterCriteria element (TS 29.228 Annex E), whatever the order of its parts. It
 * refuses by {@link IllegalArgumentException}.
 */
final class CriterionReader {
  private static final List<String> CONDITIONS =
      List.of("RequestURI", "Method", "SIPHeader", "SessionCase", "SessionDescription");

  /**
   * Nothing that could end the URI in a header, and no TLS, which the core does not use as a
   * client.
   */
  private static final Pattern SERVER =
      Pattern.compile(
          "(?i)sip:(?:[\\w.!~*'()%&=+$-]+@)?(?:[a-z0-9._-]+|\\[[0-9a-f:.]+\\])(?::[0-9]{1,5})?(?!.*;transport=(?!udp|tcp))(?:;[\\w.!~*'()%&=+$:/;-]*)?");

  private static final int MAX_SERVER = 255;

  private CriterionReader() {}

  static Criterion read(Element criterion) {
    requirePrintable(criterion);
    return new Criterion(
        criterion.required("Priority").number(Integer.MAX_VALUE),
        criterion.optional("TriggerPoint").map(CriterionReader::trigger),
        service(criterion.required("ApplicationServer")),
        criterion
            .optional("ProfilePartIndicator")
            .map(
                part ->
                    part.number(1) == 0 ? Criterion.Part.REGISTERED : Criterion.Part.UNREGISTERED)
            .orElse(Criterion.Part.COMMON));
  }

  /** XML 1.1 can carry characters that we could not write again. */
  private static void requirePrintable(Element element) {
    if (element.text().chars().anyMatch(each -> each < ' ' && "\t\r\n".indexOf(each) < 0)) {
      throw element.fault("has a control character");
    }
    element.children().forEach(CriterionReader::requirePrintable);
  }

  private static Service service(Element server) {
    Element name = server.required("ServerName");
    if (name.text().length() > MAX_SERVER || !SERVER.matcher(name.text()).matches()) {
      throw name.fault("must be a sip: URI on UDP or TCP, such as sip:192.0.2.8:5060");
    }
    return new Service(
        name.text(),
        server.optional("DefaultHandling").filter(handling -> handling.number(1) == 1).isPresent(),
        server.optional("ServiceInfo").map(Element::text).orElse(""),
        !server.extensions("IncludeRegisterRequest").isEmpty(),
        !server.extensions("IncludeRegisterResponse").isEmpty());
  }

  private static TriggerPoint trigger(Element point) {
    if (point.all("SPT").isEmpty()) {
      throw point.fault("lacks SPT");
    }
    return new TriggerPoint(
        point.required("ConditionTypeCNF").isTrue(),
        point.all("SPT").stream().map(CriterionReader::spt).toList());
  }

  private static TriggerPoint.Spt spt(Element spt) {
    List<Element> conditions =
        spt.children().stream().filter(child -> CONDITIONS.contains(child.name())).toList();
    if (conditions.size() != 1) {
      throw spt.fault("needs just one of " + String.join(", ", CONDITIONS));
    }
    if (spt.all("Group").isEmpty()) {
      throw spt.fault("lacks Group");
    }
    return new TriggerPoint.Spt(
        spt.optional("ConditionNegated").filter(Element::isTrue).isPresent(),
        spt.all("Group").stream().map(group -> group.number(Integer.MAX_VALUE)).toList(),
        condition(conditions.get(0), spt));
  }

  private static Condition condition(Element given, Element spt) {
    Optional<Expression> content = given.optional("Content").map(Expression::of);
    return switch (given.name()) {
      case "RequestURI" -> new Condition.RequestUri(Expression.of(given));
      case "Method" -> method(given, spt);
      case "SIPHeader" ->
          new Condition.Header(Expression.ignoringCase(given.required("Header")), content);
      case "SessionCase" -> new Condition.Case(given.oneOf(SessionCase.values()));
      default -> new Condition.Sdp(Expression.of(given.required("Line")), content);
    };
  }

  private static Condition method(Element method, Element spt) {
    if (!method.text().matches("[\\w.!%*+`'~-]+")) {
      throw method.fault("must name one method, such as INVITE");
    }
    return new Condition.Method(
        method.text(),
        spt.extensions("RegistrationType").stream()
            .map(type -> type.oneOf(RegistrationType.values()))
            .toList());
  }
}
