package org.sallyport.api;

/** Whether the first management user has been made. */
public record Setup(boolean hasUsers) {}
