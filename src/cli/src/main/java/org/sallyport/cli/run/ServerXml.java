package org.sallyport.cli.run;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.transform.TransformerException;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamResult;
import org.sallyport.cli.Failure;
import org.sallyport.cli.PrivateFile;
import org.sallyport.core.settings.Settings;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.helpers.DefaultHandler;

/** A data directory's sallyport.xml, in which WildFly keeps what is changed through its console. */
final class ServerXml {
  private final Path file;

  /** The installation's file that ours was last brought up to date with. */
  private final Path origin;

  ServerXml(Path configuration) {
    file = configuration.resolve("sallyport.xml");
    origin = configuration.resolve("sallyport.xml.origin");
  }

  /** The attributes of /subsystem=sallyport. There are none before the first run. */
  Map<String, String> settings() {
    if (!Files.exists(file)) {
      return Map.of();
    }
    try {
      Map<String, String> attributes =
          subsystem(parse(file)).map(XmlMerge::attributes).orElseGet(HashMap::new);
      attributes.remove("xmlns");
      return attributes;
    } catch (IOException e) {
      throw Failure.of("Cannot read " + file, e);
    }
  }

  /** Gives these settings the values of an earlier {@link #settings}. No server may be running. */
  void restore(List<String> names, Map<String, String> earlier) throws IOException {
    Document document = parse(file);
    Element subsystem = subsystem(document).orElseThrow();
    for (String name : names) {
      subsystem.removeAttribute(name);
      Optional.ofNullable(earlier.get(name)).ifPresent(text -> subsystem.setAttribute(name, text));
    }
    PrivateFile.write(file, bytes(document));
  }

  private static Optional<Element> subsystem(Document document) {
    NodeList subsystems = document.getElementsByTagName("subsystem");
    return IntStream.range(0, subsystems.getLength())
        .mapToObj(index -> (Element) subsystems.item(index))
        .filter(subsystem -> Settings.XML_NAMESPACE.equals(subsystem.getAttribute("xmlns")))
        .findFirst();
  }

  Path file() {
    return file;
  }

  /** Takes in what has changed in the installation's file, and keeps the operator's changes. */
  void update(Path installed) throws IOException {
    byte[] latest = Files.readAllBytes(installed);
    if (!Files.exists(file)) {
      PrivateFile.write(file, latest);
    } else if (Files.exists(origin) && Arrays.equals(Files.readAllBytes(origin), latest)) {
      return;
    } else {
      byte[] merged = Files.exists(origin) ? merged(installed) : latest;
      PrivateFile.write(file.resolveSibling("sallyport.xml.before"), Files.readAllBytes(file));
      PrivateFile.write(file, merged);
    }
    PrivateFile.write(origin, latest);
  }

  private byte[] merged(Path installed) throws IOException {
    Document ours = parse(file);
    XmlMerge.update(
        ours.getDocumentElement(),
        parse(origin).getDocumentElement(),
        parse(installed).getDocumentElement());
    return bytes(ours);
  }

  private static byte[] bytes(Document document) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try {
      TransformerFactory.newDefaultInstance()
          .newTransformer()
          .transform(new DOMSource(document), new StreamResult(out));
    } catch (TransformerException e) {
      throw new IOException(e);
    }
    return out.toByteArray();
  }

  /** Without regard to namespaces, so that a new version of one is a change like any other. */
  private static Document parse(Path xml) throws IOException {
    try (InputStream in = Files.newInputStream(xml)) {
      DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultInstance();
      factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
      DocumentBuilder builder = factory.newDocumentBuilder();
      builder.setErrorHandler(new DefaultHandler());
      return builder.parse(in);
    } catch (SAXException | ParserConfigurationException e) {
      // The parser's own message may quote a secret.
      String line = e instanceof SAXParseException at ? " at line " + at.getLineNumber() : "";
      throw new Failure(
          xml
              + " is not well-formed XML"
              + line
              + ". Mend it, or delete it to go back to the defaults.",
          e);
    }
  }
}
