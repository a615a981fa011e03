package org.sallyport.hss.subscriber;

import java.util.List;
import java.util.Optional;
import org.sallyport.core.aka.Amf;
import org.sallyport.core.aka.Sqn;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.identity.Imsi;
import org.sallyport.core.identity.Msisdn;
import org.sallyport.cx.BearerAddress;

/**
 * A subscriber without secrets, for listings.
 *
 * @param impus those that are not barred; the first is the default
 * @param earlyIms whether the subscriber may use it
 * @param sqn the last one issued
 */
public record SubscriberSummary(
    Imsi imsi,
    Optional<Msisdn> msisdn,
    Impi impi,
    List<Impu> impus,
    SimKind sim,
    boolean hasPassword,
    boolean earlyIms,
    Optional<BearerAddress> bearer,
    Amf amf,
    Sqn sqn,
    RegistrationState state,
    boolean barred) {}
