/**
 * The transaction layer (RFC 3261 17, RFC 6026), and the proxy's context around each request (16).
 */
@NullMarked
package org.sallyport.sip.transaction;

import org.jspecify.annotations.NullMarked;
