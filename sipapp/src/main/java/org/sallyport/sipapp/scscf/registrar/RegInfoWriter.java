package org.sallyport.sipapp.scscf.registrar;

import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.registrar.Binding;
import org.sallyport.core.registrar.ContactRegistration;
import org.sallyport.sip.message.NameAddress;

/**
 * Writes the full state of one user as application/reginfo+xml (RFC 3680 5; TS 24.229 5.4.2.1.2).
 */
final class RegInfoWriter {
  /** What a phone is told that it has left, when it is to authenticate again. */
  private static final Duration SHORTENED_TO = Duration.ofSeconds(10);

  private static final XMLOutputFactory XML = XMLOutputFactory.newDefaultFactory();

  private final ContactRegistration before;
  private final ContactRegistration after;
  private final ContactEvent event;
  private final Instant now;

  /** Identities that only {@code before} has are shown as terminated by the event. */
  RegInfoWriter(
      ContactRegistration before, ContactRegistration after, ContactEvent event, Instant now) {
    this.before = before;
    this.after = after;
    this.event = event;
    this.now = now;
  }

  /**
   * @param others the user's other contacts, which are shown as they stand
   */
  byte[] document(long version, List<ContactRegistration> others) {
    StringWriter text = new StringWriter();
    try {
      XMLStreamWriter xml = XML.createXMLStreamWriter(text);
      xml.writeStartDocument("UTF-8", "1.0");
      xml.writeStartElement("reginfo");
      xml.writeDefaultNamespace("urn:ietf:params:xml:ns:reginfo");
      xml.writeAttribute("version", Long.toString(version));
      xml.writeAttribute("state", "full");
      Set<Impu> shown = new HashSet<>();
      for (ContactRegistration state : List.of(after, before)) {
        for (Binding binding : state.bindings()) {
          for (Impu impu : binding.identities()) {
            if (shown.add(impu)) {
              registration(xml, impu, binding, state.equals(after), others);
            }
          }
        }
      }
      xml.writeEndDocument();
    } catch (XMLStreamException e) {
      throw new IllegalStateException("a string cannot fail to be written", e);
    }
    return text.toString().getBytes(StandardCharsets.UTF_8);
  }

  private void registration(
      XMLStreamWriter xml,
      Impu impu,
      Binding binding,
      boolean active,
      List<ContactRegistration> others)
      throws XMLStreamException {
    List<Binding> beside =
        others.stream().flatMap(other -> other.serving(impu, now).stream()).toList();
    xml.writeStartElement("registration");
    xml.writeAttribute("aor", impu.uri());
    xml.writeAttribute("id", "r" + Integer.toHexString(impu.uri().hashCode()));
    xml.writeAttribute("state", active || !beside.isEmpty() ? "active" : "terminated");
    contact(xml, impu, binding, active);
    for (Binding other : beside) {
      contact(xml, impu, other, true);
    }
    xml.writeEndElement();
  }

  private void contact(XMLStreamWriter xml, Impu impu, Binding binding, boolean active)
      throws XMLStreamException {
    NameAddress contact = NameAddress.parse(binding.contact());
    String state = active ? "active" : "terminated";
    xml.writeStartElement("contact");
    xml.writeAttribute(
        "id",
        "c"
            + Integer.toHexString(
                (impu + contact.uri() + contact.parameter("reg-id").orElse("")).hashCode()));
    xml.writeAttribute("state", state);
    xml.writeAttribute("event", active ? activeEvent(impu, binding) : endEvent().token());
    if (active) {
      Duration left = Duration.between(now, binding.expires());
      Duration told =
          event == ContactEvent.SHORTENED ? Collections.min(List.of(left, SHORTENED_TO)) : left;
      xml.writeAttribute("expires", Long.toString(Math.max(0, told.toSeconds())));
    }
    xml.writeStartElement("uri");
    xml.writeCharacters(contact.uri());
    xml.writeEndElement();
    for (Map.Entry<String, String> feature : contact.parameters().entrySet()) {
      if (!feature.getKey().equals("q")) {
        xml.writeStartElement("unknown-param");
        xml.writeAttribute("name", printable(feature.getKey()));
        xml.writeCharacters(printable(feature.getValue()));
        xml.writeEndElement();
      }
    }
    xml.writeEndElement();
  }

  private String activeEvent(Impu impu, Binding binding) {
    if (event == ContactEvent.SHORTENED) {
      return event.token();
    }
    return impu.equals(binding.registered()) ? "registered" : "created";
  }

  /** An identity that a new profile lacks has been taken away. */
  private ContactEvent endEvent() {
    return event == ContactEvent.REGISTERED ? ContactEvent.REJECTED : event;
  }

  /** XML cannot hold every character, and a phone must not spoil what its P-CSCF is told. */
  private static String printable(String text) {
    return text.replaceAll("[^ -~]", "?");
  }
}
