package org.sallyport.capture;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a capture comes to.
 *
 * @param damage null if the file was read to its end; otherwise a clause such as "is cut short"
 * @param notes sentences on what the capture lacks, and what could not be read
 * @param phones in the order of their first packets. Each is worked out when it is asked for.
 */
public record CaptureReport(
    long packets, @Nullable String damage, List<String> notes, List<PhoneReport> phones) {}
