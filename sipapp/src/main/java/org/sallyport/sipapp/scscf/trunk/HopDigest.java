package org.sallyport.sipapp.scscf.trunk;

import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.sallyport.core.digest.DigestHash;
import org.sallyport.core.digest.DigestParameters;
import org.sallyport.core.digest.TrunkCredentials;
import org.sallyport.core.history.BoundedMap;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.reason.RouteReason;
import org.sallyport.core.secagree.MalformedHeaderException;
import org.sallyport.core.settings.Route;
import org.sallyport.sip.message.SipMessage;
import org.sallyport.sip.message.Tokens;
import org.sallyport.sip.transaction.RequestContext;
import org.sallyport.sipapp.chain.ChainRequest;
import org.sallyport.sipapp.chain.ChainResponse;
import org.sallyport.sipapp.common.NamedPeers;

/**
 * Answers a hop's 401 or 407 in the caller's place (RFC 3261 22.2, 22.3). The repeated request
 * needs a higher CSeq, of which the caller knows nothing. So such a hop sees each number n as 4n,
 * and the numbers after that are free for repeats (RFC 3261 12.2.2 allows the gaps).
 */
public final class HopDigest {
  private static final int TRIES = 4;
  private static final long SEQUENCE_LIMIT = 1L << 31;

  /** An ACK or a PRACK follows its INVITE within minutes. */
  private static final int MAX_INVITES = 20_000;

  private final NamedPeers peers;
  private final TrunkCredentials vault;
  private final BoundedMap<List<String>, Try> invites = new BoundedMap<>(MAX_INVITES);

  /**
   * One sending of a request to a hop that has credentials.
   *
   * @param number from 0
   * @param answers to the challenges so far
   */
  private record Try(Route route, int number, List<Answer> answers) {}

  private record Answer(String header, DigestParameters credentials) {}

  /** What is kept with the request. Empty before the first try at a hop. */
  private record Latest(Optional<Try> sent) {}

  public HopDigest(NamedPeers peers, TrunkCredentials vault) {
    this.peers = peers;
    this.vault = vault;
  }

  /**
   * Numbers a request for the hop, and adds the answers so far. Set its Request-URI first.
   *
   * @param known the route of its call, since one hop may have several accounts
   */
  public void prepare(ChainRequest request, InetAddress hop, Optional<Route> known) {
    Route any =
        peers.routesAt(hop).stream()
            .filter(route -> route.credentials().isPresent())
            .findFirst()
            .orElse(null);
    if (any == null) {
      return;
    }
    SipMessage message = request.message();
    Try first = new Try(known.orElse(any), 0, List.of());
    Try sent =
        request.is("ACK")
            ? invites.get(inviteKey(message, message.sequence())).orElse(first)
            : request.context().kept(Latest.class).flatMap(Latest::sent).orElse(first);
    request.context().keep(new Latest(Optional.of(sent)));
    if (request.is("INVITE")) {
      invites.put(inviteKey(message, message.sequence()), sent);
    }
    request.setHeader("CSeq", renumbered(message.sequence(), sent.number) + " " + message.method());
    message.first("RAck").ifPresent(rack -> request.setHeader("RAck", rack(rack, message)));
    request.removeHeaders("Authorization", "Proxy-Authorization");
    sent.answers.forEach(
        answer -> request.prependHeader(answer.header, answer.credentials.headerValue()));
  }

  /** The request will go to another hop. */
  public void forget(RequestContext context) {
    context.keep(new Latest(Optional.empty()));
  }

  /**
   * @return whether the response is a challenge, and the request will be sent again
   * @throws Refusal if the hop does not take our credentials
   */
  public boolean answerChallenge(ChainResponse<?> response) throws Refusal {
    Try sent = response.context().kept(Latest.class).flatMap(Latest::sent).orElse(null);
    String name = sent == null ? null : sent.route.credentials().orElse(null);
    if (sent == null || name == null) {
      return false;
    }
    int status = response.status();
    String hop = "The next hop " + sent.route.hop();
    if (status == 403 && !sent.answers.isEmpty()) {
      throw new Refusal(
          RouteReason.HOP_FORBIDDEN, hop + " answered 403 to the credentials " + name + ".");
    }
    if (status != 401 && status != 407) {
      return false;
    }
    String header = status == 401 ? "Authorization" : "Proxy-Authorization";
    DigestParameters challenge =
        challenges(
                response.message(),
                status == 401 ? "WWW-Authenticate" : "Proxy-Authenticate",
                sent.route)
            .findFirst()
            .orElseThrow(
                () ->
                    refused(
                        hop
                            + " asks for a realm or a kind of Digest that the credentials "
                            + name
                            + " cannot answer."));
    boolean isAnswered = sent.answers.stream().anyMatch(answer -> answer.header.equals(header));
    if (sent.number == TRIES - 1
        || (isAnswered && !challenge.get("stale").orElse("").equalsIgnoreCase("true"))) {
      throw refused(
          hop + " does not accept the user name and password of the credentials " + name + ".");
    }
    TrunkCredentials.Account account =
        vault
            .named(name)
            .orElseThrow(
                () -> refused(hop + " asks for credentials, and none are stored as " + name + "."));
    List<Answer> answers = new ArrayList<>(sent.answers);
    answers.removeIf(answer -> answer.header.equals(header));
    answers.add(new Answer(header, answer(challenge, account, response.request().message())));
    response.context().keep(new Latest(Optional.of(new Try(sent.route, sent.number + 1, answers))));
    response.context().startOver();
    return true;
  }

  /** Those that we can answer, in the hop's order of preference (RFC 8760 2.4). */
  private static Stream<DigestParameters> challenges(
      SipMessage response, String header, Route route) {
    return response.lines(header).stream()
        .flatMap(HopDigest::parsed)
        .filter(one -> one.has("nonce") && hashOf(one).isPresent())
        .filter(
            one ->
                one.get("qop")
                    .map(qop -> List.of(qop.strip().split("\\s*,\\s*")).contains("auth"))
                    .orElse(true))
        .filter(
            one ->
                one.get("realm")
                    .filter(realm -> route.realm().orElse(realm).equalsIgnoreCase(realm))
                    .isPresent());
  }

  private static Stream<DigestParameters> parsed(String line) {
    try {
      return Stream.of(DigestParameters.parse(line));
    } catch (MalformedHeaderException otherScheme) {
      return Stream.empty();
    }
  }

  private static Optional<DigestHash> hashOf(DigestParameters challenge) {
    return DigestHash.of(challenge.get("algorithm").orElse("MD5"));
  }

  private static DigestParameters answer(
      DigestParameters challenge, TrunkCredentials.Account account, SipMessage request)
      throws Refusal {
    try {
      DigestHash hash = hashOf(challenge).orElseThrow();
      DigestParameters answer =
          DigestParameters.EMPTY
              .with("username", account.user())
              .with("realm", challenge.require("realm"))
              .with("nonce", challenge.require("nonce"))
              .with("uri", request.requestUri())
              .withToken("algorithm", hash.token());
      if (challenge.has("opaque")) {
        answer = answer.with("opaque", challenge.require("opaque"));
      }
      if (challenge.has("qop")) {
        answer =
            answer
                .withToken("qop", "auth")
                .withToken("nc", "00000001")
                .with("cnonce", Tokens.next());
      }
      return answer.with(
          "response", hash.response(account.password().bytes(), request.method(), answer));
    } catch (MalformedHeaderException | IllegalArgumentException e) {
      throw refused("The next hop's challenge is malformed.");
    }
  }

  /** RFC 3262 7.2. */
  private String rack(String value, SipMessage prack) {
    String[] words = value.strip().split("\\s+", -1);
    if (words.length != 3 || !words[1].matches("[0-9]{1,10}")) {
      return value;
    }
    int number = invites.get(inviteKey(prack, words[1])).map(Try::number).orElse(0);
    return words[0] + " " + renumbered(words[1], number) + " " + words[2];
  }

  private static long renumbered(String sequence, int number) {
    return (Long.parseLong(sequence) * TRIES + number) % SEQUENCE_LIMIT;
  }

  private static List<String> inviteKey(SipMessage request, String sequence) {
    return List.of(request.callId(), request.fromTag().orElse(""), sequence);
  }

  private static Refusal refused(String text) {
    return new Refusal(RouteReason.HOP_CREDENTIALS_REFUSED, text);
  }
}
