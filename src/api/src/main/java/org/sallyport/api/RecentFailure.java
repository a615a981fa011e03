package org.sallyport.api;

/**
 * A refusal or a drop.
 *
 * @param at in ISO 8601
 * @param code its reason code
 */
public record RecentFailure(String at, String who, String code, String sentence) {}
