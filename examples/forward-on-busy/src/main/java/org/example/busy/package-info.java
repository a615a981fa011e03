/** Call forwarding on busy. */
@SipApplication(name = "forward-on-busy")
package org.example.busy;

import javax.servlet.sip.annotation.SipApplication;
