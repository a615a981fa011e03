/** Calls as the P-CSCF knows them: in progress, stored and recorded. */
@NullMarked
package org.sallyport.core.call;

import org.jspecify.annotations.NullMarked;
