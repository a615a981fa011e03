/** Stores calls, their records and their policy sessions. */
@NullMarked
package org.sallyport.state.call;

import org.jspecify.annotations.NullMarked;
