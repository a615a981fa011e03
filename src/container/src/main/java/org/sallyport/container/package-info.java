/** The adapter that runs Restcomm's SIP Servlets core, unmodified, above our transaction layer. */
@NullMarked
package org.sallyport.container;

import org.jspecify.annotations.NullMarked;
