package org.sallyport.api;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.sms.Downlink;
import org.sallyport.core.sms.StoredSms;
import org.sallyport.core.text.Words;

/**
 * A short message, or one part of a long one.
 *
 * @param ended empty while it is pending
 * @param detail why it waits, or why it was given up
 * @param text null unless an Administrator has asked for it, and for 8-bit data
 */
public record Sms(
    String id,
    String from,
    String to,
    String state,
    String submitted,
    String ended,
    int attempts,
    String part,
    String detail,
    @Nullable String text) {

  public static Sms of(StoredSms message, boolean withText) {
    StoredSms.Progress progress = message.progress();
    Optional<Downlink.Deliver> content = message.message();
    return new Sms(
        Long.toString(message.id()),
        content.map(one -> one.sender().text()).orElse(message.sender()),
        "+" + message.recipient(),
        Words.of(progress.state()),
        message.submitted().toString(),
        progress.state().isPending() ? "" : progress.at().toString(),
        progress.attempts(),
        content
            .flatMap(one -> one.content().part())
            .map(part -> part.index() + "/" + part.total())
            .orElse(""),
        progress.detail(),
        content.filter(any -> withText).flatMap(one -> one.content().text()).orElse(null));
  }

  /** Its fate, in a sentence. */
  public String fate() {
    String outcome =
        switch (state) {
          case "waiting" -> "is waiting";
          case "sent" -> "has been sent, and the phone's report is awaited";
          case "delivered" -> "was delivered";
          case "expired" -> "expired";
          default -> "failed";
        };
    return "The SMS from "
        + from
        + " to "
        + to
        + " "
        + outcome
        + (detail.isEmpty() ? "" : ", since " + detail)
        + ".";
  }
}
