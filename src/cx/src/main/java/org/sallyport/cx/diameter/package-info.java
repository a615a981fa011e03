/** Cx as a Diameter application (TS 29.229): its commands, its AVPs, and both of its ends. */
@NullMarked
package org.sallyport.cx.diameter;

import org.jspecify.annotations.NullMarked;
