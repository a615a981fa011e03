/** Calls in progress, and the records of those that have ended. */
@NullMarked
package org.sallyport.management.calls;

import org.jspecify.annotations.NullMarked;
