/** Short messages: the RP layer of TS 24.011, the TP layer of TS 23.040, and what is stored. */
@NullMarked
package org.sallyport.core.sms;

import org.jspecify.annotations.NullMarked;
