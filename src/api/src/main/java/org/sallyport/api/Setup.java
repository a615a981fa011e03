package org.sallyport.api;

import org.jspecify.annotations.Nullable;

/**
 * Whether the first management user has been made.
 *
 * @param data the data directory, which making it needs. Anyone may ask, so it is left out after.
 */
public record Setup(boolean hasUsers, @Nullable String data) {}
