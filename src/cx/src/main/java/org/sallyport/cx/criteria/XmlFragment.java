package org.sallyport.cx.criteria;

import java.io.IOException;
import java.io.StringReader;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParserFactory;
import org.jspecify.annotations.Nullable;
import org.sallyport.cx.ProfileXml;
import org.xml.sax.Attributes;
import org.xml.sax.InputSource;
import org.xml.sax.Locator;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.helpers.DefaultHandler;

/** Reads XML that need not have one root. It is put inside one, where no DTD can stand. */
final class XmlFragment extends DefaultHandler {
  private final ElementBuilder builder = new ElementBuilder();
  private @Nullable Locator locator;
  private Optional<Element> root = Optional.empty();

  private XmlFragment() {}

  /**
   * @throws IllegalArgumentException with the line and the cause
   */
  static List<Element> elements(String xml) {
    XmlFragment markup = new XmlFragment();
    try {
      SAXParserFactory.newDefaultNSInstance()
          .newSAXParser()
          .parse(new InputSource(new StringReader(Element.around("file", xml))), markup);
    } catch (SAXParseException e) {
      throw new IllegalArgumentException(
          "line "
              + e.getLineNumber()
              + " is not well-formed XML: "
              + String.valueOf(e.getMessage()).replaceFirst("\\.$", ""),
          e);
    } catch (SAXException | IOException | ParserConfigurationException e) {
      throw new IllegalArgumentException("it has a DTD, or is not well-formed XML", e);
    }
    return markup.root.orElseThrow().children();
  }

  @Override
  public void setDocumentLocator(Locator given) {
    locator = given;
  }

  @Override
  public void startElement(String namespace, String name, String qualified, Attributes attributes) {
    if (builder.depth() > ProfileXml.MAX_DEPTH) {
      throw new IllegalArgumentException("it is nested too deeply");
    }
    builder.start(name, Objects.requireNonNull(locator).getLineNumber());
  }

  @Override
  public void characters(char[] characters, int start, int length) {
    builder.text(characters, start, length);
  }

  @Override
  public void endElement(String namespace, String name, String qualified) {
    root = builder.end();
  }
}
