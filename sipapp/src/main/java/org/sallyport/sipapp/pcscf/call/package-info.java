/** The P-CSCF's table of calls (TS 24.229 5.2.7, 5.2.8). */
@NullMarked
package org.sallyport.sipapp.pcscf.call;

import org.jspecify.annotations.NullMarked;
