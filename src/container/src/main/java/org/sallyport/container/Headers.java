package org.sallyport.container;

import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.servlet.sip.SipServletMessage;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.SipServletResponse;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.message.HeaderField;
import org.sallyport.sip.message.HeaderLists;
import org.sallyport.sip.message.NameAddress;
import org.sallyport.sip.message.Responses;
import org.sallyport.sip.message.SipUri;

/**
 * Reads and writes headers as text. The SIP Servlet API forbids writing Route, Record-Route, Path
 * and Contact, and its parsers respell the security headers.
 */
public final class Headers {
  private Headers() {}

  public static List<String> lines(SipServletMessage message, String name) {
    return Codec.lines(message, name);
  }

  /** The entries of a header that is a comma list, across all its lines. */
  public static List<String> entries(SipServletMessage message, String name) {
    return HeaderLists.entries(lines(message, name));
  }

  public static List<NameAddress> addresses(SipServletMessage message, String name) {
    return entries(message, name).stream().map(NameAddress::parse).toList();
  }

  /** Replaces the header by these lines; none removes it. */
  public static void set(SipServletMessage message, String name, List<String> lines) {
    Codec.replace(message, name, lines);
  }

  public static void set(SipServletMessage message, String name, String line) {
    set(message, name, List.of(line));
  }

  public static void prepend(SipServletMessage message, String name, String entry) {
    set(message, name, Stream.concat(Stream.of(entry), entries(message, name).stream()).toList());
  }

  public static void remove(SipServletMessage message, String... names) {
    for (String name : names) {
      set(message, name, List.of());
    }
  }

  /** Takes the first Route entry off the request if it is ours. */
  public static Optional<SipUri> popRoute(SipServletRequest request, Predicate<SipUri> isOurs) {
    List<String> routes = entries(request, "Route");
    Optional<SipUri> top =
        routes.stream()
            .findFirst()
            .flatMap(entry -> NameAddress.parse(entry).sipUri())
            .filter(isOurs);
    if (top.isPresent()) {
      set(request, "Route", routes.subList(1, routes.size()));
    }
    return top;
  }

  /** Turns a response that is being proxied into a refusal of ours. */
  public static void replaceWith(SipServletResponse response, Refusal refusal) {
    Codec.strip(response, refusal.reason().status());
    explain(response, refusal);
  }

  /** Adds the refusal's Warning and its other headers. */
  public static void explain(SipServletResponse response, Refusal refusal) {
    Responses.fieldsOf(refusal).stream()
        .collect(
            Collectors.groupingBy(
                HeaderField::name, Collectors.mapping(HeaderField::value, Collectors.toList())))
        .forEach((name, lines) -> set(response, name, lines));
  }
}
