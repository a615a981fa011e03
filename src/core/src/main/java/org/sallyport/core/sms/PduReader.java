package org.sallyport.core.sms;

import java.util.Arrays;

/** Reads fields in turn, and never past the end. */
final class PduReader {
  private final byte[] octets;
  private int next;

  PduReader(Pdu pdu) {
    octets = pdu.octets();
  }

  boolean hasMore() {
    return next < octets.length;
  }

  int octet(String field) throws MalformedPduException {
    return take(1, field).at(0);
  }

  Pdu take(int count, String field) throws MalformedPduException {
    if (count > octets.length - next) {
      throw new MalformedPduException("it ends within " + field);
    }
    next += count;
    return new Pdu(Arrays.copyOfRange(octets, next - count, next));
  }

  Pdu withLength(String field) throws MalformedPduException {
    return take(octet(field), field);
  }
}
