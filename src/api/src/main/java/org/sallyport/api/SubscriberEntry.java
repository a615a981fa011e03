package org.sallyport.api;

import java.util.List;

/**
 * What is provisioned for one subscriber, without the secrets. A text that does not apply is empty.
 *
 * @param impi empty if it is the one that follows from the IMSI
 * @param impu one beside those that follow from the IMSI and the MSISDN
 * @param sqn the last one issued
 * @param password whether there is one
 * @param notes sentences on what a change may have got wrong
 */
public record SubscriberEntry(
    String imsi,
    String msisdn,
    String impi,
    String impu,
    String auth,
    String amf,
    long sqn,
    boolean password,
    boolean giba,
    List<String> notes) {}
