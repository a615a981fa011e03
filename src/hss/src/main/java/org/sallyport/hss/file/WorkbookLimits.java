package org.sallyport.hss.file;

import com.fasterxml.aalto.stax.InputFactoryImpl;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;

/**
 * Reads the XML of a workbook with the library's own parser, and keeps none of it. It refuses what
 * would make the library allocate or compute without bound.
 */
final class WorkbookLimits {
  static final int MAX_SHEETS = 32;
  static final int MAX_STRINGS = 2_000_000;
  static final int MAX_TEXT = 32 * 1024 * 1024;

  /** A row costs as much as the widest row before it, even if its cells are empty. */
  static final int MAX_AREA = 64_000_000;

  private static final int MAX_DEPTH = 64;
  private static final int MAX_NAMES = 5000;
  private static final int MAX_DEFINITIONS = 200_000;
  private static final int MAX_ARRAY_FORMULAS = 100;
  private static final int MAX_NUMBER_LENGTH = 64;

  private final Set<String> names = new HashSet<>();
  private int sheets;
  private int strings;
  private long highestString = -1;
  private int definitions;
  private int arrayFormulas;
  private int longestSharedFormula;
  private long text;
  private long area;
  private int rows;
  private boolean hasStyles;

  /** The octets read since the parser was last outside a row and a string. */
  private int pending;

  /** The depth of the open row or shared string, or 0. */
  private int itemDepth;

  private int depth;
  private int column;
  private int width;
  private @Nullable String cellType;
  private boolean awaitsResult;

  static BadValueException over(String limit) {
    return new BadValueException(
        "the workbook is over the limit of " + limit,
        "Save the sheet with the SIMs as CSV, or split it");
  }

  boolean hasStyles() {
    return hasStyles;
  }

  void check(InputStream part) throws XMLStreamException {
    XMLInputFactory factory = new InputFactoryImpl();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    width = 0;
    XMLStreamReader xml = factory.createXMLStreamReader(counted(part));
    while (xml.hasNext()) {
      switch (xml.next()) {
        case XMLStreamConstants.START_ELEMENT -> start(xml);
        case XMLStreamConstants.END_ELEMENT -> end(xml.getLocalName());
        case XMLStreamConstants.PROCESSING_INSTRUCTION -> name(xml.getPITarget());
        case XMLStreamConstants.DTD, XMLStreamConstants.ENTITY_REFERENCE -> throw damaged();
        case XMLStreamConstants.CHARACTERS, XMLStreamConstants.CDATA ->
            addText(xml.getTextLength());
        default -> {}
      }
      pending = itemDepth == 0 ? 0 : pending;
    }
  }

  /** The library would take a string that is missing as empty. */
  void finish() throws XMLStreamException {
    if (highestString >= strings) {
      throw damaged();
    }
  }

  private InputStream counted(InputStream part) {
    return new FilterInputStream(part) {
      @Override
      public int read(byte[] into, int start, int length) throws IOException {
        int count = super.read(into, start, length);
        pending += count;
        limit(pending, ImportLimits.MAX_ROW_LENGTH, "bytes in one row or element");
        return count;
      }
    };
  }

  private void start(XMLStreamReader xml) throws XMLStreamException {
    limit(++depth, MAX_DEPTH, "levels of XML");
    name(xml.getPrefix() + ":" + xml.getLocalName());
    for (int i = 0; i < xml.getAttributeCount(); i++) {
      name(xml.getAttributePrefix(i) + ":" + xml.getAttributeLocalName(i));
    }
    for (int i = 0; i < xml.getNamespaceCount(); i++) {
      name(xml.getNamespacePrefix(i) + "=" + xml.getNamespaceURI(i));
    }
    switch (xml.getLocalName()) {
      case "row", "si" -> startItem(xml.getLocalName());
      case "c" -> startCell(xml);
      case "v" -> value(xml);
      case "f" -> formula(xml);
      case "sheet" -> {
        limit(++sheets, MAX_SHEETS, "sheets");
        define(xml);
      }
      case "xf", "numFmt", "Relationship" -> define(xml);
      case "cellXfs" -> hasStyles = true;
      default -> {}
    }
  }

  private void end(String element) {
    if (depth-- == itemDepth) {
      itemDepth = 0;
      area += element.equals("row") ? width : 0;
      limit(area, MAX_AREA, "cells, counting empty ones");
    } else if (element.equals("c")) {
      if (awaitsResult) {
        throw new BadValueException(
            "a formula in the workbook has no stored result",
            "Open it in a spreadsheet and save it again");
      }
      cellType = null;
    }
  }

  private void startItem(String element) throws XMLStreamException {
    if (itemDepth > 0) {
      throw damaged();
    }
    itemDepth = depth;
    column = 0;
    if (element.equals("si")) {
      limit(++strings, MAX_STRINGS, "different texts");
    } else {
      limit(++rows, ImportLimits.MAX_LINES, "rows, counting empty ones");
    }
  }

  /** The calculation chain has elements of this name too, outside any row. */
  private void startCell(XMLStreamReader xml) throws XMLStreamException {
    if (itemDepth == 0) {
      return;
    }
    String reference = xml.getAttributeValue(null, "r");
    if (cellType != null) {
      throw damaged();
    }
    column = reference == null ? column + 1 : columnOf(reference);
    width = Math.max(width, column);
    cellType = Objects.requireNonNullElse(xml.getAttributeValue(null, "t"), "n");
  }

  /** From 1, of a reference such as AB12. */
  private static int columnOf(String reference) throws XMLStreamException {
    int number = 0;
    for (int i = 0; i < reference.length(); i++) {
      char next = reference.charAt(i);
      if (next >= 'A' && next <= 'Z' && i < 3) {
        number = number * 26 + (next - 'A' + 1);
      } else if (next < '0' || next > '9') {
        throw damaged();
      }
    }
    return number;
  }

  private void value(XMLStreamReader xml) throws XMLStreamException {
    if (cellType == null) {
      return;
    }
    String value = xml.getElementText();
    depth--;
    awaitsResult &= value.isEmpty() && cellType.equals("n");
    if (cellType.equals("s") && !value.isEmpty()) {
      highestString = Math.max(highestString, Integer.parseInt(value));
    } else if (cellType.equals("n") && value.length() > MAX_NUMBER_LENGTH) {
      throw damaged();
    }
  }

  /** The library keeps array formulas and searches them for each cell, and expands shared ones. */
  private void formula(XMLStreamReader xml) throws XMLStreamException {
    if (cellType == null) {
      return;
    }
    String kind = Objects.toString(xml.getAttributeValue(null, "t"), "");
    int length = xml.getElementText().length();
    depth--;
    awaitsResult = !cellType.equals("inlineStr");
    if (kind.equals("array")) {
      limit(++arrayFormulas, MAX_ARRAY_FORMULAS, "array formulas");
      addText(length);
    } else if (kind.equals("shared")) {
      longestSharedFormula = Math.max(longestSharedFormula, length);
      addText(longestSharedFormula + MAX_NUMBER_LENGTH);
    }
  }

  private void define(XMLStreamReader xml) {
    limit(++definitions, MAX_DEFINITIONS, "styles");
    for (int i = 0; i < xml.getAttributeCount(); i++) {
      addText(xml.getAttributeValue(i).length());
    }
  }

  private void name(String name) {
    if (names.add(name)) {
      limit(names.size(), MAX_NAMES, "different XML names");
      addText(name.length());
    }
  }

  private void addText(int characters) {
    text += characters;
    limit(text, MAX_TEXT, "characters of text");
  }

  private static void limit(long count, int most, String what) {
    if (count > most) {
      throw over(most + " " + what);
    }
  }

  private static XMLStreamException damaged() {
    return new XMLStreamException("No spreadsheet writes this.");
  }
}
