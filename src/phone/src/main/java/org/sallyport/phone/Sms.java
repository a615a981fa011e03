package org.sallyport.phone;

import java.util.OptionalInt;

/**
 * A whole short message that the phone has received, or a status report on one that it sent.
 *
 * @param number the sender's; in a status report, the recipient's
 * @param text empty for 8-bit data and for a status report
 * @param status TP-ST of a status report, where 0 means delivered (TS 23.040 9.2.3.15)
 */
public record Sms(String number, String text, OptionalInt status) {}
