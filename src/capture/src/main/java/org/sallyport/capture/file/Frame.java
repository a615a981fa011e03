package org.sallyport.capture.file;

import java.nio.ByteBuffer;
import java.time.Instant;

/**
 * One captured packet.
 *
 * @param number from 1, as Wireshark counts
 * @param interfaceId tells the interfaces of a pcapng file apart
 * @param octets as many as were captured, which may be fewer than were sent
 */
public record Frame(long number, Instant at, int linkType, int interfaceId, ByteBuffer octets) {}
