package org.sallyport.container;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mobicents.servlet.sip.core.MobicentsSipFactory;
import org.mobicents.servlet.sip.core.MobicentsSipServletMessageFactory;
import org.mobicents.servlet.sip.message.SipFactoryImpl;

/** Restcomm makes a message factory by reflection, and only then gives it its SipFactory. */
abstract class BasicMessageFactory implements MobicentsSipServletMessageFactory {
  private @Nullable SipFactoryImpl factory;

  @Override
  public SipFactoryImpl getMobicentsSipFactory() {
    return Objects.requireNonNull(factory);
  }

  @Override
  public void setMobicentsSipFactory(MobicentsSipFactory factory) {
    this.factory = (SipFactoryImpl) factory;
  }
}
