package org.sallyport.cx.diameter;

import java.util.Optional;
import org.sallyport.cx.AuthData;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.Lia;
import org.sallyport.cx.Maa;
import org.sallyport.cx.Mar;
import org.sallyport.cx.ProfileXml;
import org.sallyport.cx.Saa;
import org.sallyport.cx.ServerName;
import org.sallyport.cx.Uaa;
import org.sallyport.cx.UserProfile;
import org.sallyport.diameter.Answer;
import org.sallyport.diameter.Avps;
import org.sallyport.diameter.BaseAvp;
import org.sallyport.diameter.Result;

/** The AVPs of each answer (TS 29.229 6.1). Reading relies on no order, count or item number. */
final class Answers {
  private Answers() {}

  static Answer of(CxResult result) {
    return Answer.of(result.toDiameter());
  }

  static Answer of(Uaa uaa) {
    return named(uaa.result(), uaa.serverName());
  }

  static Answer of(Lia lia) {
    return named(lia.result(), lia.serverName());
  }

  static Answer of(Saa saa) {
    if (saa.profile().isEmpty()) {
      return of(saa.result());
    }
    UserProfile profile = saa.profile().get();
    return new Answer(
        saa.result().toDiameter(),
        out ->
            out.put(BaseAvp.USER_NAME, profile.impi().value())
                .put(CxAvp.USER_DATA, ProfileXml.write(profile)));
  }

  static Answer of(Mar mar, Maa maa) {
    if (maa.items().isEmpty()) {
      return of(maa.result());
    }
    return new Answer(
        maa.result().toDiameter(),
        out -> {
          out.put(BaseAvp.USER_NAME, mar.impi().value())
              .put(CxAvp.PUBLIC_IDENTITY, mar.impu().uri())
              .put(CxAvp.SIP_NUMBER_AUTH_ITEMS, maa.items().size());
          int number = 1;
          for (AuthData data : maa.items()) {
            Avps item = out.putGroup(CxAvp.SIP_AUTH_DATA_ITEM);
            AuthItems.write(data, item.put(CxAvp.SIP_ITEM_NUMBER, number++));
          }
        });
  }

  static CxResult result(Avps in) {
    return CxResult.of(Result.read(in));
  }

  static Uaa uaa(Avps in) {
    return new Uaa(result(in), serverName(in));
  }

  static Lia lia(Avps in) {
    return new Lia(result(in), serverName(in));
  }

  static Saa saa(Avps in) {
    CxResult result = result(in);
    return result.isSuccess()
        ? new Saa(result, in.find(CxAvp.USER_DATA, ProfileXml::parse))
        : Saa.of(result);
  }

  static Maa maa(Avps in) {
    CxResult result = result(in);
    if (!result.isSuccess()) {
      return Maa.of(result);
    }
    return new Maa(result, AuthItems.read(in));
  }

  private static Answer named(CxResult result, Optional<ServerName> name) {
    return new Answer(
        result.toDiameter(), out -> name.ifPresent(n -> out.put(CxAvp.SERVER_NAME, n.uri())));
  }

  private static Optional<ServerName> serverName(Avps in) {
    boolean given = in.find(CxAvp.SERVER_NAME, value -> value.length > 0).orElse(false);
    return given ? in.find(CxAvp.SERVER_NAME, Answers::withScheme) : Optional.empty();
  }

  /** PyHSS names an S-CSCF as its configuration does, and its sample has a bare host. */
  private static ServerName withScheme(byte[] value) {
    String name = Avps.text(value);
    return new ServerName(name.matches("[\\w.-]+(:[0-9]+)?") ? "sip:" + name : name);
  }
}
