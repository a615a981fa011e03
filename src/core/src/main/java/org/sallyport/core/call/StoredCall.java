package org.sallyport.core.call;

import java.util.List;

/** An answered call that is in progress. */
public record StoredCall(CallRecord record, List<StoredLeg> legs) {}
