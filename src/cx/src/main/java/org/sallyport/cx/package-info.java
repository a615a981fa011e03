/** The Cx interface between the CSCFs and the HSS (TS 29.228), without its encoding as AVPs. */
@NullMarked
package org.sallyport.cx;

import org.jspecify.annotations.NullMarked;
