package org.sallyport.sipapp.pcscf.route;

import java.io.ByteArrayInputStream;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.SipReason;
import org.sallyport.sip.message.SipUri;

/**
 * Which identities a reg event document shows as registered for one phone, and which as ended (RFC
 * 3680 5).
 */
record RegState(List<Impu> active, List<Impu> terminated) {
  private static final XMLInputFactory XML = XMLInputFactory.newDefaultFactory();

  static {
    XML.setProperty(XMLInputFactory.SUPPORT_DTD, false);
  }

  /**
   * @param phone its address, which tells its contact from others of the same identity
   */
  static RegState parse(byte[] document, Optional<InetAddress> phone) throws Refusal {
    RegState state = new RegState(new ArrayList<>(), new ArrayList<>());
    try {
      XMLStreamReader xml = reader(document);
      while (xml.hasNext()) {
        if (xml.next() == XMLStreamConstants.START_ELEMENT
            && xml.getLocalName().equals("registration")) {
          Optional<Impu> impu = Impu.tryParse(String.valueOf(xml.getAttributeValue(null, "aor")));
          boolean ended = isTerminated(xml) || endsOnlyContacts(xml, phone);
          impu.ifPresent((ended ? state.terminated : state.active)::add);
        }
      }
    } catch (XMLStreamException e) {
      throw new Refusal(SipReason.MALFORMED_MESSAGE, "The reg event document is not XML.");
    }
    return state;
  }

  /**
   * Reads on to the registration's end. True if it has contacts at the phone, and all have ended.
   */
  private static boolean endsOnlyContacts(XMLStreamReader xml, Optional<InetAddress> phone)
      throws XMLStreamException {
    List<Boolean> ended = new ArrayList<>();
    boolean isEnded = false;
    for (int event = xml.next();
        event != XMLStreamConstants.END_ELEMENT || !xml.getLocalName().equals("registration");
        event = xml.next()) {
      if (event == XMLStreamConstants.START_ELEMENT && xml.getLocalName().equals("contact")) {
        isEnded = isTerminated(xml);
      } else if (event == XMLStreamConstants.START_ELEMENT && xml.getLocalName().equals("uri")) {
        Optional<InetAddress> host =
            SipUri.parse(xml.getElementText().strip())
                .flatMap(uri -> Addresses.literal(uri.host()));
        if (host.isPresent() && host.equals(phone)) {
          ended.add(isEnded);
        }
      }
    }
    return !ended.isEmpty() && !ended.contains(false);
  }

  private static boolean isTerminated(XMLStreamReader element) {
    return "terminated".equals(element.getAttributeValue(null, "state"));
  }

  /** The JDK's factory is not safe to share. */
  private static synchronized XMLStreamReader reader(byte[] document) throws XMLStreamException {
    return XML.createXMLStreamReader(new ByteArrayInputStream(document));
  }
}
