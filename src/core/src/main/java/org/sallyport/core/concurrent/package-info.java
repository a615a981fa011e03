/** Threads, and the order of the work for one user. */
@NullMarked
package org.sallyport.core.concurrent;

import org.jspecify.annotations.NullMarked;
