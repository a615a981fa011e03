package org.sallyport.sipapp.scscf;

import org.sallyport.sipapp.chain.Chain;
import org.sallyport.sipapp.chain.ChainResponse;
import org.sallyport.sipapp.scscf.auth.ScscfRegister;

/**
 * The S-CSCF's chains: for REGISTER, for every other request, and for the responses that it
 * proxies.
 */
record ScscfChains(
    Chain<ScscfRegister> register,
    Chain<ScscfRequest> request,
    Chain<ChainResponse<ScscfRequest>> response) {}
