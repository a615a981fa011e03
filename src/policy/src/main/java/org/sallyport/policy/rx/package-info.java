/** Rx, to a PCRF (TS 29.214). */
@NullMarked
package org.sallyport.policy.rx;

import org.jspecify.annotations.NullMarked;
