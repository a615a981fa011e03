/** The S-CSCF: its chains, and the routing of requests other than REGISTER. */
@NullMarked
@SipApplication(name = "scscf", displayName = "S-CSCF", mainServlet = "ScscfServlet")
package org.sallyport.sipapp.scscf;

import javax.servlet.sip.annotation.SipApplication;
import org.jspecify.annotations.NullMarked;
