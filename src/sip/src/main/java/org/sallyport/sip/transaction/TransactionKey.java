package org.sallyport.sip.transaction;

/** What makes two requests one transaction (RFC 3261 17.2.3), and who may send them. */
record TransactionKey(Object sender, String callId, String sequence, String branch, String method) {
  int size() {
    return callId.length() + sequence.length() + branch.length() + method.length();
  }
}
