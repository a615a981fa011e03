package org.sallyport.api;

/**
 * The body of every refusal.
 *
 * @param error a sentence for the operator
 */
public record ApiError(String error) {}
