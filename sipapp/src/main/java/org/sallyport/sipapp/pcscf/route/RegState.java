package org.sallyport.sipapp.pcscf.route;

import java.io.ByteArrayInputStream;
import java.util.ArrayList;
import java.util.List;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.reason.Refusal;
import org.sallyport.sip.SipReason;

/** Which identities a reg event document shows as registered, and which as ended (RFC 3680 5). */
record RegState(List<Impu> active, List<Impu> terminated) {
  private static final XMLInputFactory XML = XMLInputFactory.newDefaultFactory();

  static {
    XML.setProperty(XMLInputFactory.SUPPORT_DTD, false);
  }

  static RegState parse(byte[] document) throws Refusal {
    RegState state = new RegState(new ArrayList<>(), new ArrayList<>());
    try {
      XMLStreamReader xml = reader(document);
      while (xml.hasNext()) {
        if (xml.next() == XMLStreamConstants.START_ELEMENT
            && xml.getLocalName().equals("registration")) {
          boolean ended = "terminated".equals(xml.getAttributeValue(null, "state"));
          Impu.tryParse(String.valueOf(xml.getAttributeValue(null, "aor")))
              .ifPresent((ended ? state.terminated : state.active)::add);
        }
      }
    } catch (XMLStreamException e) {
      throw new Refusal(SipReason.MALFORMED_MESSAGE, "The reg event document is not XML.");
    }
    return state;
  }

  /** The JDK's factory is not safe to share. */
  private static synchronized XMLStreamReader reader(byte[] document) throws XMLStreamException {
    return XML.createXMLStreamReader(new ByteArrayInputStream(document));
  }
}
