/** SIP below the servlet: messages, transports, transactions and overload control (RFC 3261). */
@NullMarked
package org.sallyport.sip;

import org.jspecify.annotations.NullMarked;
