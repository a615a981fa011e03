package org.sallyport.hss;

import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.CxService;
import org.sallyport.cx.Lia;
import org.sallyport.cx.Lir;
import org.sallyport.cx.Maa;
import org.sallyport.cx.Mar;
import org.sallyport.cx.Saa;
import org.sallyport.cx.Sar;
import org.sallyport.cx.Uaa;
import org.sallyport.cx.Uar;
import org.sallyport.diameter.DiameterIdentity;
import org.sallyport.state.store.Unavailable;

/** Answers DIAMETER_UNABLE_TO_COMPLY when the database fails (TS 29.228 6.1.1.1). */
record DatabaseFailureHandler(CxService hss) implements CxService {
  @Override
  public Uaa userAuthorization(Uar uar) {
    return answer(() -> hss.userAuthorization(uar), Uaa::of);
  }

  @Override
  public CompletableFuture<Maa> multimediaAuth(Mar mar, DiameterIdentity origin) {
    return answerLater(() -> hss.multimediaAuth(mar, origin), Maa::of);
  }

  @Override
  public CompletableFuture<Saa> serverAssignment(Sar sar, DiameterIdentity origin) {
    return answerLater(() -> hss.serverAssignment(sar, origin), Saa::of);
  }

  @Override
  public Lia locationInfo(Lir lir) {
    return answer(() -> hss.locationInfo(lir), Lia::of);
  }

  private static <T> CompletableFuture<T> answerLater(
      Supplier<CompletableFuture<T>> procedure, Function<CxResult, T> refusal) {
    return answer(procedure, refusal.andThen(CompletableFuture::completedFuture))
        .exceptionallyCompose(
            failure ->
                failure.getCause() instanceof Unavailable
                    ? CompletableFuture.completedFuture(refusal.apply(CxResult.UNABLE_TO_COMPLY))
                    : CompletableFuture.failedFuture(failure));
  }

  private static <T> T answer(Supplier<T> procedure, Function<CxResult, T> refusal) {
    try {
      return procedure.get();
    } catch (Unavailable logged) {
      return refusal.apply(CxResult.UNABLE_TO_COMPLY);
    }
  }
}
