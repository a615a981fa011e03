/** The P-CSCF: the one node that phones reach. */
@NullMarked
@SipApplication(name = "pcscf", displayName = "P-CSCF", mainServlet = "PcscfServlet")
package org.sallyport.sipapp.pcscf;

import javax.servlet.sip.annotation.SipApplication;
import org.jspecify.annotations.NullMarked;
