/** The stored messages of the SMS centre. */
@NullMarked
package org.sallyport.state.sms;

import org.jspecify.annotations.NullMarked;
