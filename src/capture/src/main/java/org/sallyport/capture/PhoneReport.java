package org.sallyport.capture;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sallyport.api.Why;
import org.sallyport.core.history.Verdict;

/**
 * One phone of a capture. The components that {@link Why} has too mean the same.
 *
 * @param findings what else went wrong or is unsafe, at most once for each code
 */
public record PhoneReport(
    String who,
    Verdict verdict,
    List<Why.Event> events,
    List<String> phones,
    List<Why.LiveSet> saSets,
    Why.@Nullable LastCall lastCall,
    List<Why.Contact> contacts,
    List<String> addresses,
    List<Verdict> findings) {}
