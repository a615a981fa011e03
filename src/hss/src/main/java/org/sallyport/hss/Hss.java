package org.sallyport.hss;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Predicate;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.cx.AuthScheme;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.CxService;
import org.sallyport.cx.Lia;
import org.sallyport.cx.Lir;
import org.sallyport.cx.Maa;
import org.sallyport.cx.Mar;
import org.sallyport.cx.Rtr;
import org.sallyport.cx.Saa;
import org.sallyport.cx.Sar;
import org.sallyport.cx.ServerName;
import org.sallyport.cx.Uaa;
import org.sallyport.cx.Uar;
import org.sallyport.cx.UserProfile;
import org.sallyport.cx.criteria.FilterCriteria;
import org.sallyport.diameter.DiameterIdentity;
import org.sallyport.hss.store.Provisioning;
import org.sallyport.hss.store.RegistrationColumns;
import org.sallyport.hss.store.ScscfAssignment;
import org.sallyport.hss.store.SubscriberQueries;
import org.sallyport.hss.store.SubscriberRow;
import org.sallyport.hss.store.SubscriberStore;
import org.sallyport.hss.subscriber.RegistrationState;

/** What the HSS answers on Cx (TS 29.228 6). */
final class Hss implements CxService {
  private static final Set<Sar.Type> ENDS_AUTHENTICATION =
      Set.of(
          Sar.Type.REGISTRATION,
          Sar.Type.RE_REGISTRATION,
          Sar.Type.AUTHENTICATION_FAILURE,
          Sar.Type.AUTHENTICATION_TIMEOUT);

  private final SubscriberStore store;
  private final Authentication authentication;
  private final Provisioning.RtrSender rtrSender;
  private final Predicate<DiameterIdentity> sharesDisk;

  /**
   * @param rtrSender told of an S-CSCF whose user has registered at another
   * @param sharesDisk whether an S-CSCF forces our database to disk before it accepts a REGISTER
   */
  Hss(
      SubscriberStore store,
      Authentication authentication,
      Provisioning.RtrSender rtrSender,
      Predicate<DiameterIdentity> sharesDisk) {
    this.sharesDisk = sharesDisk;
    this.store = store;
    this.authentication = authentication;
    this.rtrSender = rtrSender;
  }

  /** 6.1.1.1. Every network may be visited. */
  @Override
  public Uaa userAuthorization(Uar uar) {
    return store.read(
        rows ->
            withUser(
                rows,
                meant(rows, uar.impi(), uar.impu()),
                List.of(uar.impu()),
                Uaa::of,
                row -> authorize(row, uar)));
  }

  private static Uaa authorize(SubscriberRow row, Uar uar) {
    if (row.isBarred() && !uar.isEmergency()) {
      return Uaa.of(CxResult.AUTHORIZATION_REJECTED);
    }
    Optional<ServerName> name = row.registration().assignment().map(ScscfAssignment::name);
    return switch (uar.type()) {
      case REGISTRATION ->
          new Uaa(
              name.isPresent() ? CxResult.SUBSEQUENT_REGISTRATION : CxResult.FIRST_REGISTRATION,
              name);
      case DE_REGISTRATION ->
          new Uaa(name.isPresent() ? CxResult.SUCCESS : CxResult.IDENTITY_NOT_REGISTERED, name);
      case REGISTRATION_AND_CAPABILITIES -> Uaa.of(CxResult.SUCCESS);
    };
  }

  /**
   * 6.3.1. The row is locked and its SQN on disk before a vector is returned. Barring is left to
   * UAR and SAR, which can tell an emergency.
   */
  @Override
  public CompletableFuture<Maa> multimediaAuth(Mar mar, DiameterIdentity origin) {
    ScscfAssignment sender = new ScscfAssignment(mar.serverName(), origin);
    Maa answer =
        store.commit(
            rows -> {
              Impi impi =
                  mar.scheme() == AuthScheme.SIP_DIGEST
                      ? meant(rows, mar.impi(), mar.impu())
                      : mar.impi();
              Mar named =
                  new Mar(
                      impi, mar.impu(), mar.serverName(), mar.scheme(), mar.items(), mar.resync());
              return withUser(
                  rows,
                  impi,
                  List.of(mar.impu()),
                  Maa::of,
                  row -> authenticate(row, named, sender));
            });
    return store.sync().thenApply(onDisk -> answer);
  }

  /**
   * A softphone names its IMPI only once it is challenged. Until then the CSCFs derive one from its
   * public identity (TS 33.203 N.2.1.1), which stands here for the real one. A SAR needs the real
   * one.
   */
  private Impi meant(SubscriberQueries rows, Impi given, Impu impu) {
    if (!given.equals(Impi.derivedFrom(impu)) || rows.byImpi(given).isPresent()) {
      return given;
    }
    return rows.byImpu(impu).map(row -> profile(row).impi()).orElse(given);
  }

  private Maa authenticate(SubscriberRow row, Mar mar, ScscfAssignment sender) {
    Maa answer = authentication.answer(row, mar, sender);
    if (answer.result().isSuccess()) {
      row.registration().authenticating(sender);
    }
    return answer;
  }

  /** 6.1.2.1. The whole implicit set changes state together (6.5.1). */
  @Override
  public CompletableFuture<Saa> serverAssignment(Sar sar, DiameterIdentity origin) {
    if (sar.impi().isEmpty() && sar.impus().isEmpty()) {
      return CompletableFuture.completedFuture(Saa.of(CxResult.MISSING_AVP));
    }
    ScscfAssignment sender = new ScscfAssignment(sar.serverName(), origin);
    List<Runnable> afterwards = new ArrayList<>();
    Saa answer =
        store.commit(
            rows ->
                sar.impi()
                    .or(() -> rows.byImpu(sar.impus().get(0)).map(row -> profile(row).impi()))
                    .map(
                        impi ->
                            withUser(
                                rows,
                                impi,
                                sar.impus(),
                                Saa::of,
                                row -> assign(rows, row, impi, sar, sender, afterwards)))
                    .orElse(Saa.of(CxResult.USER_UNKNOWN)));
    boolean registers =
        sar.type() == Sar.Type.REGISTRATION || sar.type() == Sar.Type.RE_REGISTRATION;
    if (registers && afterwards.isEmpty() && sharesDisk.test(origin)) {
      return CompletableFuture.completedFuture(answer);
    }
    return store
        .sync()
        .thenApply(
            onDisk -> {
              afterwards.forEach(Runnable::run);
              return answer;
            });
  }

  private Saa assign(
      SubscriberQueries rows,
      SubscriberRow row,
      Impi impi,
      Sar sar,
      ScscfAssignment sender,
      List<Runnable> afterwards) {
    RegistrationColumns registration = row.registration();
    boolean foreign = registration.isServedByAnother(sender);
    if (sar.type() == Sar.Type.NO_ASSIGNMENT && (foreign || registration.assignment().isEmpty())) {
      return Saa.of(CxResult.UNABLE_TO_COMPLY);
    }
    if (foreign
        && !(registration.isCandidate(sender) && ENDS_AUTHENTICATION.contains(sar.type()))) {
      return Saa.of(CxResult.IDENTITY_ALREADY_REGISTERED);
    }
    RegistrationColumns.Identity identity = row.identity(impi, store.domain());
    Saa done = Saa.of(CxResult.SUCCESS);
    Saa withProfile =
        sar.userDataAvailable()
            ? done
            : new Saa(CxResult.SUCCESS, Optional.of(rows.profile(row, impi)));
    return switch (sar.type()) {
      case NO_ASSIGNMENT -> withProfile;
      case REGISTRATION, RE_REGISTRATION -> {
        if (row.isBarred()) {
          yield Saa.of(CxResult.AUTHORIZATION_REJECTED);
        }
        // An S-CSCF with a new address is still the same node. An RTR would end what it registers.
        if (foreign && !registration.isServedAt(sender.node())) {
          afterwards.add(
              rtrSender.prepare(
                  row, store.domain(), Rtr.Cause.NEW_SERVER_ASSIGNED, "Registered elsewhere"));
        }
        registration.register(
            sender, identity, sar.type() == Sar.Type.REGISTRATION || row.isAddressDisclosed());
        yield withProfile;
      }
      case UNREGISTERED_USER -> {
        registration.serveUnregistered(sender);
        yield withProfile;
      }
      case TIMEOUT_DEREGISTRATION_STORE_SERVER_NAME, USER_DEREGISTRATION_STORE_SERVER_NAME -> {
        deregister(registration, sar, identity, true);
        yield done;
      }
      case TIMEOUT_DEREGISTRATION,
          USER_DEREGISTRATION,
          ADMINISTRATIVE_DEREGISTRATION,
          DEREGISTRATION_TOO_MUCH_DATA -> {
        deregister(registration, sar, identity, false);
        yield done;
      }
      case AUTHENTICATION_FAILURE, AUTHENTICATION_TIMEOUT -> {
        registration.authenticationFailed(sender);
        yield done;
      }
    };
  }

  /** Without a User-Name it is for every private identity. */
  private static void deregister(
      RegistrationColumns registration,
      Sar sar,
      RegistrationColumns.Identity named,
      boolean keepServer) {
    (sar.impi().isPresent() ? EnumSet.of(named) : EnumSet.allOf(RegistrationColumns.Identity.class))
        .forEach(identity -> registration.deregister(identity, keepServer));
  }

  /** 6.1.4.1. */
  @Override
  public Lia locationInfo(Lir lir) {
    return store
        .read(rows -> rows.byImpu(lir.impu()).map(row -> locate(rows, row)))
        .orElse(Lia.of(CxResult.USER_UNKNOWN));
  }

  private static Lia locate(SubscriberQueries rows, SubscriberRow row) {
    Optional<ServerName> name = row.registration().assignment().map(ScscfAssignment::name);
    if (row.registration().state() != RegistrationState.NOT_REGISTERED) {
      return new Lia(CxResult.SUCCESS, name);
    }
    if (!FilterCriteria.of(rows.criteria(row)).servesUnregistered()) {
      return Lia.of(CxResult.IDENTITY_NOT_REGISTERED);
    }
    return new Lia(name.isPresent() ? CxResult.SUCCESS : CxResult.UNREGISTERED_SERVICE, name);
  }

  /** The first two checks of each procedure: the identities exist, and belong together. */
  private <T> T withUser(
      SubscriberQueries rows,
      Impi impi,
      List<Impu> impus,
      Function<CxResult, T> refusal,
      Function<SubscriberRow, T> procedure) {
    Optional<SubscriberRow> user = rows.byImpi(impi);
    if (user.isEmpty()) {
      return refusal.apply(CxResult.USER_UNKNOWN);
    }
    UserProfile profile = profile(user.get());
    for (Impu impu : impus) {
      if (!profile.contains(impu)) {
        return refusal.apply(
            rows.withoutLocking().byImpu(impu).isPresent()
                ? CxResult.IDENTITIES_DONT_MATCH
                : CxResult.USER_UNKNOWN);
      }
    }
    return procedure.apply(user.get());
  }

  private UserProfile profile(SubscriberRow row) {
    return row.identities().profile(store.domain());
  }
}
