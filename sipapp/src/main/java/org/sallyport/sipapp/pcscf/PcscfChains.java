package org.sallyport.sipapp.pcscf;

import org.sallyport.sipapp.chain.Chain;
import org.sallyport.sipapp.chain.ChainResponse;
import org.sallyport.sipapp.pcscf.register.RegisterRequest;
import org.sallyport.sipapp.pcscf.route.OriginatingRequest;
import org.sallyport.sipapp.pcscf.route.TerminatingRequest;

/** The P-CSCF's chains: one for each kind of request, and one for the responses to it. */
record PcscfChains(
    Chain<RegisterRequest> register,
    Chain<ChainResponse<RegisterRequest>> registerResponse,
    Chain<OriginatingRequest> originating,
    Chain<ChainResponse<OriginatingRequest>> originatingResponse,
    Chain<TerminatingRequest> terminating,
    Chain<ChainResponse<TerminatingRequest>> terminatingResponse) {}
