/** The SMS centre (TS 24.341): a SIP application that uses only the standard API. */
@NullMarked
@SipApplication(name = SmsCentreServlet.NAME, mainServlet = SmsCentreServlet.NAME)
package org.sallyport.sipapp.smsc;

import javax.servlet.sip.annotation.SipApplication;
import org.jspecify.annotations.NullMarked;
