package org.sallyport.cx;

import java.util.concurrent.CompletableFuture;
import org.sallyport.diameter.DiameterException;

/**
 * What the I- and S-CSCF ask the HSS. No method blocks or throws. A future completes with the
 * answer, whatever its result, or fails with a {@link DiameterException} if no usable answer came.
 * It may complete on a Diameter thread, so do not block in what follows it.
 */
public interface Cx {
  CompletableFuture<Uaa> userAuthorization(Uar request);

  CompletableFuture<Maa> multimediaAuth(Mar request);

  CompletableFuture<Saa> serverAssignment(Sar request);

  CompletableFuture<Lia> locationInfo(Lir request);

  boolean isConnected();
}
