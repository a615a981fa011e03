package org.sallyport.cx;

import org.sallyport.diameter.DiameterIdentity;

/** The HSS's side of Cx. Its methods are called on several threads, and may block. */
public interface CxService {
  Uaa userAuthorization(Uar request);

  Maa multimediaAuth(Mar request, DiameterIdentity origin);

  Saa serverAssignment(Sar request, DiameterIdentity origin);

  Lia locationInfo(Lir request);
}
