/** What the S-CSCF keeps of the hops of its routes, and does for them. */
@NullMarked
package org.sallyport.sipapp.scscf.trunk;

import org.jspecify.annotations.NullMarked;
