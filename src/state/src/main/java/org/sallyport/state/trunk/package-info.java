/** The stored credentials for the hops of routes. */
@NullMarked
package org.sallyport.state.trunk;

import org.jspecify.annotations.NullMarked;
