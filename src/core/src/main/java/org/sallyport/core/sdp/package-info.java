/** What a policy function needs to know of SDP (RFC 8866). */
@NullMarked
package org.sallyport.core.sdp;

import org.jspecify.annotations.NullMarked;
