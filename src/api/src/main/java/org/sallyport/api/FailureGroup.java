package org.sallyport.api;

/**
 * One sender's refusals and drops with one reason code.
 *
 * @param first in ISO 8601, as is last
 * @param sentence that of the last
 */
public record FailureGroup(
    String who, String code, long count, String first, String last, String sentence) {}
