/** What the P-CSCF asks of a policy function, whether over Rx (TS 29.214) or N5 (TS 29.514). */
@NullMarked
package org.sallyport.core.policy;

import org.jspecify.annotations.NullMarked;
