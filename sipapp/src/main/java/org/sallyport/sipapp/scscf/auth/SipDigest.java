package org.sallyport.sipapp.scscf.auth;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.sallyport.core.access.IntegrityProtection;
import org.sallyport.core.digest.AuthenticationInfo;
import org.sallyport.core.digest.DigestHash;
import org.sallyport.core.digest.DigestLockout;
import org.sallyport.core.digest.DigestParameters;
import org.sallyport.core.digest.Ha1;
import org.sallyport.core.digest.Nonces;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.reason.CoreReason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.registrar.AuthenticationResult;
import org.sallyport.core.registrar.Registrations;
import org.sallyport.core.secagree.MalformedHeaderException;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.SettingsSource;
import org.sallyport.cx.AuthData;
import org.sallyport.cx.AuthScheme;
import org.sallyport.cx.CxResult;
import org.sallyport.cx.Mar;
import org.sallyport.sipapp.chain.ChainResponse;
import org.sallyport.sipapp.chain.Interceptor;
import org.sallyport.sipapp.chain.Step;
import org.sallyport.sipapp.common.CoreTopology;
import org.sallyport.sipapp.common.HssClient;
import org.sallyport.sipapp.common.Register;

/** SIP Digest (TS 33.203 N.2.1.1). An answer counts only if it came inside TLS (O.2.2). */
record SipDigest(
    SettingsSource config,
    CoreTopology topology,
    Registrations registrations,
    HssClient hss,
    Nonces nonces,
    DigestLockout lockout)
    implements Interceptor<ScscfRegister> {
  @Override
  public Step intercept(ScscfRegister request) {
    if (request.scheme != AuthScheme.SIP_DIGEST || request.authentication.isPresent()) {
      return Step.NEXT;
    }
    Register register = request.register();
    Mar mar = Mar.of(register.impi(), register.impu(), topology.scscfName(), AuthScheme.SIP_DIGEST);
    return Step.after(
        hss.ask(mar),
        maa -> {
          AuthData.Digest hashes =
              maa.digest()
                  .filter(some -> !offered(some).isEmpty())
                  .orElseThrow(() -> refusal(mar, maa.result()));
          boolean answers = register.answers() && register.protection().answering().isPresent();
          return answers ? check(request, hashes) : challenge(request, hashes, false);
        });
  }

  private Step check(ScscfRegister request, AuthData.Digest hashes) throws Refusal {
    Register register = request.register();
    DigestParameters credentials = register.credentials().orElseThrow();
    DigestHash hash =
        DigestHash.of(credentials.get("algorithm").orElse("MD5"))
            .filter(offered(hashes)::contains)
            .orElseThrow(
                () ->
                    new Refusal(
                        CoreReason.WRONG_RESPONSE,
                        "The answer is for an algorithm that was not offered."));
    Ha1 ha1 = hashes.ha1(hash).orElseThrow();
    try {
      // Without qop there is no count, and an answer could be used twice.
      credentials.require("qop");
      AuthenticationInfo info = AuthenticationInfo.answering(hash, ha1, credentials);
      verify(request, hash.verifies(ha1, "REGISTER", credentials));
      long count = Long.parseLong(credentials.require("nc"), 16);
      if (isDueAgain(register) || !nonces.use(register.impu(), register.nonce(), count)) {
        return challenge(request, hashes, true);
      }
      lockout.right(register.impi(), request.requirePhoneAddress());
      request.authentication =
          Optional.of(AuthenticationResult.answering(AccessMechanism.TLS, register.nonce()));
      request.authenticationInfo = Optional.of(info);
      return Step.NEXT;
    } catch (MalformedHeaderException | NumberFormatException e) {
      throw new Refusal(
          CoreReason.WRONG_RESPONSE, "The answer needs qop=auth, with cnonce, nc and uri.");
    }
  }

  /**
   * During a pause a right answer fares as a wrong one, so that neither tells a guesser anything.
   */
  private void verify(ScscfRegister request, boolean isRight) throws Refusal {
    Impi impi = request.register().impi();
    Duration pause = lockout.attempt(impi, request.requirePhoneAddress(), isRight);
    if (!pause.isZero()) {
      throw new Refusal(
          CoreReason.TOO_MANY_GUESSES,
          "Too many wrong passwords have been tried for this user, or from this address.",
          Map.of("Retry-After", Long.toString(pause.toSeconds() + 1)));
    }
    if (!isRight) {
      throw new Refusal(
          CoreReason.WRONG_PASSWORD,
          "The password is wrong, or " + impi + " is not the subscriber's IMPI.");
    }
  }

  /** On its own session, the nonce of the last authentication does not make a new one. */
  private boolean isDueAgain(Register register) {
    return register.protection() == IntegrityProtection.TLS_YES
        && registrations
            .of(register.contactKey())
            .filter(user -> user.authentication().nonce().equals(register.nonce()))
            .isPresent();
  }

  private Step challenge(ScscfRegister request, AuthData.Digest hashes, boolean stale) {
    String nonce = nonces.issue(request.register().impu(), config.get(SettingKeys.REG_AWAIT_AUTH));
    List<String> lines = new ArrayList<>();
    for (DigestHash hash : understood(request, offered(hashes))) {
      DigestParameters line =
          DigestParameters.EMPTY
              .with("realm", hashes.realm())
              .with("nonce", nonce)
              .withToken("algorithm", hash.token())
              .with("qop", "auth");
      lines.add((stale ? line.withToken("stale", "true") : line).headerValue());
    }
    ChainResponse<?> response = request.createResponse(401);
    response.setHeader("WWW-Authenticate", lines);
    return response.send();
  }

  private List<DigestHash> offered(AuthData.Digest hashes) {
    return config.get(SettingKeys.DIGEST_ALGORITHMS).stream()
        .filter(hash -> hashes.ha1(hash).isPresent())
        .toList();
  }

  /** RFC 8760 2.4 has a client skip what it does not know. Some fail instead. */
  private List<DigestHash> understood(ScscfRegister request, List<DigestHash> offered) {
    String agent = request.message().first("User-Agent").orElse("").toLowerCase(Locale.ROOT);
    boolean onlyMd5 =
        config.get(SettingKeys.DIGEST_MD5_AGENTS).stream().anyMatch(agent::startsWith);
    return onlyMd5 && offered.contains(DigestHash.MD5) ? List.of(DigestHash.MD5) : offered;
  }

  private static Refusal refusal(Mar mar, CxResult result) {
    return result.equals(CxResult.AUTH_SCHEME_NOT_SUPPORTED) || result.isSuccess()
        ? new Refusal(
            CoreReason.NO_PASSWORD,
            "The HSS has no password for " + mar.impi() + " under any of the digest-algorithms.")
        : HssClient.refusal(result, mar.impi(), mar.impu());
  }
}
