package org.sallyport.state.call;

import jakarta.persistence.Embeddable;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.call.BearerFate;
import org.sallyport.core.call.CallParty;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.net.Addresses;

/** One party's columns in a call's row. */
@Embeddable
public class PartyColumns {
  private String identity;
  private @Nullable String impi;
  private @Nullable String address;

  @Enumerated(EnumType.STRING)
  private BearerFate bearer;

  private String bearerDetail;

  protected PartyColumns() {}

  PartyColumns(CallParty party) {
    identity = party.identity();
    impi = party.user().map(Impi::value).orElse(null);
    address = party.address().map(Addresses::text).orElse(null);
    bearer = party.bearer();
    bearerDetail = party.bearerDetail();
  }

  CallParty read() {
    return new CallParty(
        identity,
        Optional.ofNullable(impi).map(Impi::new),
        Optional.ofNullable(address).map(Addresses::parse),
        bearer,
        bearerDetail);
  }
}
