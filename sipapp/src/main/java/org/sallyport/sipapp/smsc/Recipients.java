package org.sallyport.sipapp.smsc;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.sallyport.core.sms.SmsAddress;

/** What the centre needs to know of subscribers. A number is given as digits. */
public interface Recipients {
  /** How a subscriber takes messages now. */
  enum Reach {
    NOT_REGISTERED,
    SMS,
    PLAIN_TEXT
  }

  /** By the dial plan. Empty only if the number is known to be nobody's. */
  CompletableFuture<Optional<String>> find(SmsAddress dialled);

  Reach reach(String number);

  /** All those of the user with this identity, its own first. */
  List<SmsAddress> numbersOf(String identity);

  /** The name under which the operator finds the user's history. */
  String userOf(String number);
}
