/** Decides which node of a P-CSCF pair serves, by a lease in PostgreSQL. */
@NullMarked
package org.sallyport.state.pair;

import org.jspecify.annotations.NullMarked;
