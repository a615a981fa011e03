package org.sallyport.api;

/**
 * How far the running import is.
 *
 * @param stage idle, reading, comparing, storing or committing
 * @param total rows in this stage; 0 while they are not counted
 */
public record ImportProgress(String stage, int done, int total) {}
