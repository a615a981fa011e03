/** Takes frames apart, and puts fragments and streams together, down to SIP, Diameter and ESP. */
@NullMarked
package org.sallyport.capture.packet;

import org.jspecify.annotations.NullMarked;
