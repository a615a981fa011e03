package org.sallyport.cx.criteria;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sallyport.cx.ProfileXml;

/**
 * Criteria as an operator brings them: bare, or in a ServiceProfile or a whole IMSSubscription. It
 * is stricter than a profile from an HSS, since a misspelt element would change whom they match.
 */
public final class CriteriaFile {
  public static final int MAX_OCTETS = ProfileXml.MAX_OCTETS;

  /** Leaves room for the identities in a profile. */
  private static final int MAX_KEPT = MAX_OCTETS - 4096;

  private static final Pattern DECLARATION = Pattern.compile("<\\?xml\\s[^>]*>");
  private static final Pattern ENCODING =
      Pattern.compile("<\\?xml[^>]*encoding=[\"'](\\w[\\w.-]*)");
  private static final Pattern NOT_OURS =
      Pattern.compile("PrivateID|PublicIdentity|CoreNetworkServicesAuthorization");
  private static final Map<String, String> CHILDREN =
      Map.of(
          "IMSSubscription", "PrivateID ServiceProfile Extension",
          "ServiceProfile",
              "PublicIdentity CoreNetworkServicesAuthorization InitialFilterCriteria Extension",
          "InitialFilterCriteria",
              "Priority TriggerPoint ApplicationServer ProfilePartIndicator Extension",
          "TriggerPoint", "ConditionTypeCNF SPT Extension",
          "SPT",
              "ConditionNegated Group RequestURI Method SIPHeader SessionCase SessionDescription Extension",
          "SIPHeader", "Header Content Extension",
          "SessionDescription", "Line Content Extension",
          "ApplicationServer", "ServerName DefaultHandling ServiceInfo Extension",
          "Extension",
              "RegistrationType IncludeRegisterRequest IncludeRegisterResponse IMSI Extension");

  private CriteriaFile() {}

  /**
   * @throws IllegalArgumentException with a sentence for the operator
   */
  public static FilterCriteria read(byte[] file) {
    try {
      if (file.length > MAX_OCTETS) {
        throw tooLarge();
      }
      String xml =
          DECLARATION
              .matcher(decode(file))
              .replaceAll(old -> old.group().replaceAll("[^\\r\\n]", ""));
      List<Element> elements = criteriaIn(XmlFragment.elements(xml));
      requireDistinctPriorities(elements);
      FilterCriteria criteria = FilterCriteria.read(elements, (element, fault) -> false);
      if (criteria.kept().xml().getBytes(StandardCharsets.UTF_8).length > MAX_KEPT) {
        throw tooLarge();
      }
      return criteria;
    } catch (IllegalArgumentException fault) {
      throw new IllegalArgumentException(
          "The criteria were refused, and nothing was changed: " + fault.getMessage() + ".", fault);
    }
  }

  private static List<Element> criteriaIn(List<Element> top) {
    List<Element> profiles = new ArrayList<>();
    List<Element> criteria = new ArrayList<>();
    for (Element element : top) {
      switch (element.name()) {
        case "IMSSubscription" -> profiles.addAll(element.all("ServiceProfile"));
        case "ServiceProfile" -> profiles.add(element);
        case FilterCriteria.ELEMENT -> criteria.add(element);
        default ->
            throw element.fault("is not InitialFilterCriteria, ServiceProfile or IMSSubscription");
      }
      requireKnownNames(element);
    }
    if (profiles.size() > 1) {
      throw profiles.get(1).fault("is the second, but all of a subscriber's identities share one");
    }
    if (profiles.isEmpty() && criteria.isEmpty()) {
      throw new IllegalArgumentException(
          "the file has no InitialFilterCriteria in XML. For none at all, write <ServiceProfile/>");
    }
    profiles.forEach(profile -> criteria.addAll(profile.all(FilterCriteria.ELEMENT)));
    return criteria;
  }

  private static void requireKnownNames(Element parent) {
    List<String> known = List.of(CHILDREN.getOrDefault(parent.name(), "only text").split(" ", -1));
    for (Element child : parent.children()) {
      if (!CHILDREN.containsKey(parent.name()) || !known.contains(child.name())) {
        throw child.fault(
            "does not belong in " + parent.name() + ", which takes " + String.join(" ", known));
      }
      if (!NOT_OURS.matcher(child.name()).matches()) {
        requireKnownNames(child);
      }
    }
  }

  private static void requireDistinctPriorities(List<Element> criteria) {
    Set<Integer> taken = new HashSet<>();
    for (Element criterion : criteria) {
      Element priority = criterion.required("Priority");
      if (!taken.add(priority.number(Integer.MAX_VALUE))) {
        throw priority.fault(priority.text() + " is used twice, which leaves the order open");
      }
    }
  }

  /** What the octets show counts for more than a declaration, which editors leave as it was. */
  private static String decode(byte[] file) {
    String start = HexFormat.of().formatHex(file, 0, Math.min(file.length, 2));
    List<Charset> charsets = new ArrayList<>();
    if (start.matches("fffe|..00")) {
      charsets.add(StandardCharsets.UTF_16LE);
    } else if (start.matches("feff|00..")) {
      charsets.add(StandardCharsets.UTF_16BE);
    } else {
      charsets.add(StandardCharsets.UTF_8);
      Matcher declared = ENCODING.matcher(new String(file, StandardCharsets.ISO_8859_1));
      if (declared.find() && Charset.isSupported(declared.group(1))) {
        charsets.add(Charset.forName(declared.group(1)));
      }
    }
    return charsets.stream()
        .flatMap(charset -> decode(file, charset).stream())
        .findFirst()
        .orElseThrow(
            () -> new IllegalArgumentException("the file is not in UTF-8. Save it as that"))
        .replaceAll("[\\ufeff\\u001a]", "");
  }

  private static Optional<String> decode(byte[] file, Charset charset) {
    try {
      return Optional.of(charset.newDecoder().decode(ByteBuffer.wrap(file)).toString());
    } catch (CharacterCodingException e) {
      return Optional.empty();
    }
  }

  private static IllegalArgumentException tooLarge() {
    return new IllegalArgumentException(
        "they do not fit in a profile of " + MAX_OCTETS + " octets");
  }
}
