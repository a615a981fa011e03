/** SIP messages. A header is parsed when it is first asked for, and otherwise passes as text. */
@NullMarked
package org.sallyport.sip.message;

import org.jspecify.annotations.NullMarked;
