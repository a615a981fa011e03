package org.sallyport.api;

import java.util.Map;

/**
 * An {@link ApiError} that also says which fields are wrong.
 *
 * @param fields a sentence for each, by its name
 */
public record FieldErrors(String error, Map<String, String> fields) {}
