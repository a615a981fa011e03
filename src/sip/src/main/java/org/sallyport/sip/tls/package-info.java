/** SIP over TLS for phones (TS 33.203 Annex O), on the transport layer's selector. */
@NullMarked
package org.sallyport.sip.tls;

import org.jspecify.annotations.NullMarked;
