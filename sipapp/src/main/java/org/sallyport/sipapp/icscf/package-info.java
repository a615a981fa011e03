/** The I-CSCF: asks the HSS which S-CSCF a request belongs to. */
@NullMarked
@SipApplication(name = "icscf", displayName = "I-CSCF", mainServlet = "IcscfServlet")
package org.sallyport.sipapp.icscf;

import javax.servlet.sip.annotation.SipApplication;
import org.jspecify.annotations.NullMarked;
