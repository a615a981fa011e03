package org.sallyport.cx;

import java.util.concurrent.CompletableFuture;
import org.sallyport.diameter.DiameterIdentity;

/**
 * The HSS's side of Cx. Its methods are called on several threads, and may block. Those that change
 * a subscriber answer once that is on disk, and hold no thread meanwhile.
 */
public interface CxService {
  Uaa userAuthorization(Uar request);

  CompletableFuture<Maa> multimediaAuth(Mar request, DiameterIdentity origin);

  CompletableFuture<Saa> serverAssignment(Sar request, DiameterIdentity origin);

  Lia locationInfo(Lir request);
}
