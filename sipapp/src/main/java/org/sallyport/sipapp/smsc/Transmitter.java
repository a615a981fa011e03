package org.sallyport.sipapp.smsc;

import java.util.function.IntConsumer;
import org.sallyport.core.sms.RpMessage;
import org.sallyport.core.sms.SmsAddress;

/** Makes the MESSAGE requests that deliver. */
interface Transmitter {
  /** A request that has not left yet. */
  interface Prepared {
    String callId();

    /**
     * @param outcome takes the status of the final response
     */
    void send(IntConsumer outcome);
  }

  Prepared sms(String recipient, RpMessage body);

  Prepared text(SmsAddress sender, String recipient, String text);
}
