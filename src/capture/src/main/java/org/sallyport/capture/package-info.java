/** Explains each phone's registration and last call from a packet capture of any IMS core. */
@NullMarked
package org.sallyport.capture;

import org.jspecify.annotations.NullMarked;
