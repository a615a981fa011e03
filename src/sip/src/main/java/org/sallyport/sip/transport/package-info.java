/**
 * The transport layer (RFC 3261 18): non-blocking UDP and TCP on one thread for each node, and the
 * policy of who may be reached.
 */
@NullMarked
package org.sallyport.sip.transport;

import org.jspecify.annotations.NullMarked;
