package org.sallyport.core.sms;

import java.time.Instant;
import java.util.List;

/**
 * All of the SMS centre's state, which the nodes of a cluster share. Each method blocks, and throws
 * if it fails.
 */
public interface SmsStore {
  /** All or none. */
  void add(List<StoredSms> messages);

  /**
   * False, and nothing changes, if another node has moved the message on.
   *
   * @param reports to be added with the change
   */
  boolean move(StoredSms known, StoredSms.Progress next, List<StoredSms> reports);

  /** Sets the time of those that are due, but not beyond their validity. */
  void postpone(String recipient, Instant now, Instant until, String why);

  /** Oldest first. */
  List<StoredSms> pending(String recipient);

  /** Those of the sender with this reference, from the given id on. */
  List<StoredSms> submitted(String sender, int reference, long fromId);

  /** The recipients with a pending message whose time is before the given one. */
  List<String> due(Instant before, int limit);

  long pendingCount();

  /** Zero if there is none. */
  long lastId();

  /** Makes all changes so far durable. */
  void sync();
}
