/**
 * A write-ahead journal and block checksums beneath H2's file. H2 checks only the two ends of a
 * chunk, so it cannot tell a torn write from a whole one, and it answers damage by going back to an
 * older version in silence.
 */
@NullMarked
package org.sallyport.database.h2;

import org.jspecify.annotations.NullMarked;
