/** N5, to a PCF (TS 29.514). */
@NullMarked
package org.sallyport.policy.n5;

import org.jspecify.annotations.NullMarked;
