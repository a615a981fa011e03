package org.sallyport.diameter;

/** What the header of an AVP says (RFC 6733 4.1). Its {@code toString} names it in a refusal. */
public interface AvpType {
  int code();

  /** Zero for an AVP without a Vendor-ID. */
  long vendor();

  /** The M bit. */
  boolean isMandatory();

  /** The length of its shortest value, which is what Failed-AVP shows of a missing one. */
  default int minOctets() {
    return 0;
  }
}
