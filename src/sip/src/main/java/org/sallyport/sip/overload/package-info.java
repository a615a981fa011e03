/** Which received message is handled first, and which is rejected under load. */
@NullMarked
package org.sallyport.sip.overload;

import org.jspecify.annotations.NullMarked;
