/** The P-CSCF as an application function of the PCRF and the PCF (TS 29.214, TS 29.514). */
@NullMarked
package org.sallyport.sipapp.pcscf.policy;

import org.jspecify.annotations.NullMarked;
