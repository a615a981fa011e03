/** Finds the servers that a name in a SIP URI stands for (RFC 3263). */
@NullMarked
package org.sallyport.sip.dns;

import org.jspecify.annotations.NullMarked;
