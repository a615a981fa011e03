package org.sallyport.subsystem;

import java.util.List;
import java.util.Map;
import javax.xml.stream.XMLStreamException;
import org.jboss.as.controller.PathAddress;
import org.jboss.as.controller.operations.common.Util;
import org.jboss.as.controller.parsing.ParseUtils;
import org.jboss.as.controller.persistence.SubsystemMarshallingContext;
import org.jboss.dmr.ModelNode;
import org.jboss.staxmapper.XMLElementReader;
import org.jboss.staxmapper.XMLElementWriter;
import org.jboss.staxmapper.XMLExtendedStreamReader;
import org.jboss.staxmapper.XMLExtendedStreamWriter;
import org.sallyport.core.settings.Settings;

/** One element, with an XML attribute for each stored setting, spelt as {@code --set} spells it. */
final class SubsystemXml
    implements XMLElementReader<List<ModelNode>>, XMLElementWriter<SubsystemMarshallingContext> {
  @Override
  public void readElement(XMLExtendedStreamReader reader, List<ModelNode> operations)
      throws XMLStreamException {
    ModelNode add = Util.createAddOperation(PathAddress.pathAddress(SubsystemResource.PATH));
    for (int index = 0; index < reader.getAttributeCount(); index++) {
      String name = reader.getAttributeLocalName(index);
      if (SettingAttributes.stored().stream().noneMatch(setting -> setting.name().equals(name))) {
        throw ParseUtils.unexpectedAttribute(reader, index);
      }
      add.get(name).set(reader.getAttributeValue(index));
    }
    ParseUtils.requireNoContent(reader);
    operations.add(add);
  }

  @Override
  public void writeContent(XMLExtendedStreamWriter writer, SubsystemMarshallingContext context)
      throws XMLStreamException {
    context.startSubsystemElement(Settings.XML_NAMESPACE, false);
    for (Map.Entry<String, String> setting :
        SettingAttributes.texts(context.getModelNode()).entrySet()) {
      writer.writeAttribute(setting.getKey(), setting.getValue());
    }
    writer.writeEndElement();
  }
}
