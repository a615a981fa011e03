package org.sallyport.container;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringReader;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import javax.xml.XMLConstants;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.helpers.DefaultHandler;

/** Reads a deployment descriptor (JSR 289 19), in any namespace. */
record SipXml(ApplicationDescriptor into) {
  void read(byte[] file) {
    Element root = parse(file);
    // To ignore one would let requests in that the author meant to keep out.
    for (String unsupported : List.of("security-constraint", "servlet-mapping")) {
      if (!all(root, unsupported).isEmpty()) {
        throw new ApplicationFault(
            "sip.xml has a "
                + unsupported
                + ", which is not supported. Use main-servlet, and choose requests by filter criteria.");
      }
    }
    text(root, "app-name").ifPresent(name -> into.name = name);
    text(root, "main-servlet").ifPresent(name -> into.mainServlet = name);
    number(root, "proxy-timeout").ifPresent(seconds -> into.proxyTimeoutSeconds = seconds);
    number(root, "session-timeout").ifPresent(minutes -> into.sessionTimeoutMinutes = minutes);
    into.parameters.putAll(parameters(root, "context-param"));
    for (Element servlet : all(root, "servlet")) {
      Class<?> type = into.load(required(servlet, "servlet-class"));
      into.servlets.put(
          required(servlet, "servlet-name"),
          new ApplicationDescriptor.Declared(type, parameters(servlet, "init-param")));
    }
    all(root, "listener")
        .forEach(listener -> into.listeners.add(into.load(required(listener, "listener-class"))));
  }

  private static Element parse(byte[] file) {
    try {
      DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultNSInstance();
      factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
      DocumentBuilder builder = factory.newDocumentBuilder();
      builder.setErrorHandler(new DefaultHandler());
      // Older descriptors name a DTD on the web.
      builder.setEntityResolver((publicId, systemId) -> new InputSource(new StringReader("")));
      return builder.parse(new ByteArrayInputStream(file)).getDocumentElement();
    } catch (SAXParseException e) {
      throw new ApplicationFault("sip.xml, line " + e.getLineNumber() + ": " + e.getMessage(), e);
    } catch (ParserConfigurationException | SAXException | IOException e) {
      throw new ApplicationFault("sip.xml cannot be read: " + e.getMessage(), e);
    }
  }

  private static Map<String, String> parameters(Element parent, String kind) {
    Map<String, String> values = new HashMap<>();
    all(parent, kind)
        .forEach(
            one -> values.put(required(one, "param-name"), text(one, "param-value").orElse("")));
    return values;
  }

  private static List<Element> all(Element parent, String name) {
    NodeList found = parent.getElementsByTagNameNS("*", name);
    return IntStream.range(0, found.getLength()).mapToObj(i -> (Element) found.item(i)).toList();
  }

  private static Optional<String> text(Element parent, String name) {
    return all(parent, name).stream().findFirst().map(one -> one.getTextContent().strip());
  }

  private static String required(Element parent, String name) {
    return text(parent, name)
        .orElseThrow(
            () ->
                new ApplicationFault(
                    "In sip.xml, a " + parent.getLocalName() + " has no " + name + "."));
  }

  private static Optional<Integer> number(Element parent, String name) {
    Optional<String> given = text(parent, name);
    if (given.filter(text -> !text.matches("-?[0-9]{1,6}")).isPresent()) {
      throw new ApplicationFault("In sip.xml, " + name + " is not a number.");
    }
    return given.map(Integer::valueOf);
  }
}
