/**
 * A Diameter node over TCP (RFC 6733), on jDiameter. It knows no application: describe one as an
 * {@link org.sallyport.diameter.Application}, and give it to a {@link
 * org.sallyport.diameter.DiameterClient} or a {@link org.sallyport.diameter.DiameterServer}.
 * NodeConfiguration, PeerStateMachines and TcpTransport are public only for jDiameter to construct.
 */
@NullMarked
package org.sallyport.diameter;

import org.jspecify.annotations.NullMarked;
