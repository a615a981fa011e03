package org.sallyport.cx.diameter;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.sallyport.core.aka.Auts;
import org.sallyport.core.aka.Rand;
import org.sallyport.core.bytes.Octets;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.cx.AuthScheme;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.Lir;
import org.sallyport.cx.Maa;
import org.sallyport.cx.Mar;
import org.sallyport.cx.Ppr;
import org.sallyport.cx.ProfileXml;
import org.sallyport.cx.Rtr;
import org.sallyport.cx.Sar;
import org.sallyport.cx.ServerName;
import org.sallyport.cx.Uar;
import org.sallyport.diameter.Avps;
import org.sallyport.diameter.BadMessageException;
import org.sallyport.diameter.BaseAvp;

/** The AVPs of each request (TS 29.229 6.1), written and read. */
@SuppressWarnings("EnumOrdinal") // The enums are declared in the order of their values.
final class Requests {
  /** TS 29.229 6.3.44. */
  private static final int EMERGENCY_REGISTRATION = 1;

  private Requests() {}

  static void write(Uar uar, Avps out) {
    out.put(BaseAvp.USER_NAME, uar.impi().value())
        .put(CxAvp.PUBLIC_IDENTITY, uar.impu().uri())
        .put(CxAvp.VISITED_NETWORK_IDENTIFIER, uar.visitedNetwork())
        .put(CxAvp.USER_AUTHORIZATION_TYPE, uar.type().ordinal());
    if (uar.isEmergency()) {
      out.put(CxAvp.UAR_FLAGS, EMERGENCY_REGISTRATION);
    }
  }

  static void write(Mar mar, Avps out) {
    out.put(BaseAvp.USER_NAME, mar.impi().value()).put(CxAvp.PUBLIC_IDENTITY, mar.impu().uri());
    Avps item =
        out.putGroup(CxAvp.SIP_AUTH_DATA_ITEM)
            .put(CxAvp.SIP_AUTHENTICATION_SCHEME, mar.scheme().token());
    mar.resync().ifPresent(r -> item.put(CxAvp.SIP_AUTHORIZATION, join(r.rand(), r.auts())));
    out.put(CxAvp.SIP_NUMBER_AUTH_ITEMS, mar.items())
        .put(CxAvp.SERVER_NAME, mar.serverName().uri());
  }

  static void write(Sar sar, Avps out) {
    sar.impi().ifPresent(impi -> out.put(BaseAvp.USER_NAME, impi.value()));
    sar.impus().forEach(impu -> out.put(CxAvp.PUBLIC_IDENTITY, impu.uri()));
    out.put(CxAvp.SERVER_NAME, sar.serverName().uri())
        .put(CxAvp.SERVER_ASSIGNMENT_TYPE, sar.type().ordinal())
        .put(CxAvp.USER_DATA_ALREADY_AVAILABLE, sar.userDataAvailable() ? 1 : 0);
  }

  static void write(Lir lir, Avps out) {
    out.put(CxAvp.PUBLIC_IDENTITY, lir.impu().uri());
  }

  static void write(Rtr rtr, Avps out) {
    out.put(BaseAvp.USER_NAME, rtr.impi().value());
    rtr.impus().forEach(impu -> out.put(CxAvp.PUBLIC_IDENTITY, impu.uri()));
    Avps reason =
        out.putGroup(CxAvp.DEREGISTRATION_REASON).put(CxAvp.REASON_CODE, rtr.cause().ordinal());
    rtr.info().ifPresent(info -> reason.put(CxAvp.REASON_INFO, info));
  }

  static void write(Ppr ppr, Avps out) {
    out.put(BaseAvp.USER_NAME, ppr.impi().value());
    ppr.profile().ifPresent(profile -> out.put(CxAvp.USER_DATA, ProfileXml.write(profile)));
    ppr.digest()
        .ifPresent(digest -> AuthItems.write(digest, out.putGroup(CxAvp.SIP_AUTH_DATA_ITEM)));
  }

  static Uar uar(Avps in) {
    return new Uar(
        in.get(BaseAvp.USER_NAME, Requests::impi),
        in.get(CxAvp.PUBLIC_IDENTITY, Requests::impu),
        in.get(CxAvp.VISITED_NETWORK_IDENTIFIER, Avps::text),
        in.find(CxAvp.USER_AUTHORIZATION_TYPE, Avps.oneOf(Uar.Type.values()))
            .orElse(Uar.Type.REGISTRATION),
        (in.find(CxAvp.UAR_FLAGS, Avps::number).orElse(0L) & EMERGENCY_REGISTRATION) != 0);
  }

  static Mar mar(Avps in) {
    Avps item = in.group(CxAvp.SIP_AUTH_DATA_ITEM);
    AuthScheme scheme =
        AuthScheme.of(item.get(CxAvp.SIP_AUTHENTICATION_SCHEME, Avps::text))
            .orElseThrow(
                () ->
                    new BadMessageException(
                        CxResult.AUTH_SCHEME_NOT_SUPPORTED.toDiameter(),
                        "the scheme is not one that we know"));
    return new Mar(
        in.get(BaseAvp.USER_NAME, Requests::impi),
        in.get(CxAvp.PUBLIC_IDENTITY, Requests::impu),
        in.get(CxAvp.SERVER_NAME, Requests::serverName),
        scheme,
        (int) Math.min(in.get(CxAvp.SIP_NUMBER_AUTH_ITEMS, Avps::number), Integer.MAX_VALUE),
        item.find(CxAvp.SIP_AUTHORIZATION, Requests::resync));
  }

  static Sar sar(Avps in) {
    Optional<Impi> impi = in.find(BaseAvp.USER_NAME, Requests::impi);
    List<Impu> impus = in.all(CxAvp.PUBLIC_IDENTITY, Requests::impu);
    if (impi.isEmpty() && impus.isEmpty()) {
      throw BadMessageException.missing(CxAvp.PUBLIC_IDENTITY);
    }
    return new Sar(
        impi,
        impus,
        in.get(CxAvp.SERVER_NAME, Requests::serverName),
        in.get(CxAvp.SERVER_ASSIGNMENT_TYPE, Avps.oneOf(Sar.Type.values())),
        in.find(CxAvp.USER_DATA_ALREADY_AVAILABLE, Avps::number).orElse(0L) == 1);
  }

  static Lir lir(Avps in) {
    return new Lir(in.get(CxAvp.PUBLIC_IDENTITY, Requests::impu));
  }

  static Rtr rtr(Avps in) {
    Avps reason = in.group(CxAvp.DEREGISTRATION_REASON);
    return new Rtr(
        in.get(BaseAvp.USER_NAME, Requests::impi),
        in.all(CxAvp.PUBLIC_IDENTITY, Requests::impu),
        reason.get(CxAvp.REASON_CODE, Avps.oneOf(Rtr.Cause.values())),
        reason.find(CxAvp.REASON_INFO, Avps::text));
  }

  static Ppr ppr(Avps in) {
    return new Ppr(
        in.get(BaseAvp.USER_NAME, Requests::impi),
        in.find(CxAvp.USER_DATA, ProfileXml::parse),
        new Maa(CxResult.SUCCESS, AuthItems.read(in)).digest());
  }

  static ServerName serverName(byte[] value) {
    return new ServerName(Avps.text(value));
  }

  static byte[] join(Octets first, Octets second) {
    byte[] head = first.bytes();
    byte[] tail = second.bytes();
    return ByteBuffer.allocate(head.length + tail.length).put(head).put(tail).array();
  }

  private static Mar.Resync resync(byte[] value) {
    Avps.exactly(Rand.LENGTH + Auts.LENGTH, value);
    return new Mar.Resync(
        new Rand(Arrays.copyOf(value, Rand.LENGTH)),
        new Auts(Arrays.copyOfRange(value, Rand.LENGTH, value.length)));
  }

  private static Impi impi(byte[] value) {
    return new Impi(Avps.text(value));
  }

  private static Impu impu(byte[] value) {
    return new Impu(Avps.text(value));
  }
}
