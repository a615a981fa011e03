package org.sallyport.hss.store;

import jakarta.ejb.ApplicationException;
import java.util.List;
import java.util.stream.Collectors;
import org.sallyport.core.identity.Imsi;

/** A change names a number that several subscribers have. The message is for the operator. */
@ApplicationException(rollback = true)
public final class SharedNumberException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  SharedNumberException(List<Imsi> owners) {
    super(
        owners.stream()
            .map(Imsi::digits)
            .collect(
                Collectors.joining(
                    ", ", "Several SIMs share that number. Name one by its IMSI: ", ".")));
  }
}
