package org.sallyport.core.sms;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.sallyport.core.reason.Refusal;

/** What an operator can ask of the SMS centre. */
public interface SmsControl {
  /** Gives the parts once they are on disk, or fails with a {@link Refusal}. */
  CompletableFuture<List<StoredSms>> send(SmsAddress from, SmsAddress to, String text);

  /** How many messages have yet to be delivered. */
  long pending();
}
