package org.sallyport.ear.restart;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigInteger;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.aka.Milenage;
import org.sallyport.core.digest.AkaNonce;
import org.sallyport.core.secagree.MalformedHeaderException;
import org.sallyport.sipapp.lab.User;

/** Every challenge that has reached some phones. */
final class Challenges {
  private static final Pattern NONCE = Pattern.compile("nonce=\"([^\"]+)\"");

  private final Map<MadeUpSim, Set<String>> nonces = new ConcurrentHashMap<>();

  void watch(User user) {
    Set<String> seen = nonces.computeIfAbsent(user.sim(), sim -> ConcurrentHashMap.newKeySet());
    user.phone()
        .observe(
            trace ->
                trace.message().lines("WWW-Authenticate").stream()
                    .flatMap(line -> NONCE.matcher(line).results())
                    .forEach(nonce -> seen.add(nonce.group(1))));
  }

  void assertNoSqnRepeats() {
    assertThat(nonces)
        .allSatisfy(
            (sim, seen) ->
                assertThat(seen.stream().map(nonce -> sqn(sim, nonce)))
                    .as("the SQNs of %s", sim.imsi())
                    .isNotEmpty()
                    .doesNotHaveDuplicates());
    System.out.printf(
        "No repeat among %d SQNs%n", nonces.values().stream().mapToInt(Set::size).sum());
  }

  /** AUTN begins with SQN xor AK (TS 33.102 6.3.2). */
  private static BigInteger sqn(MadeUpSim sim, String nonce) {
    try {
      AkaNonce challenge = AkaNonce.parse(nonce);
      byte[] ak = new Milenage(sim.k(), sim.opc()).f5(challenge.rand());
      return new BigInteger(1, challenge.autn().bytes(), 0, ak.length).xor(new BigInteger(1, ak));
    } catch (MalformedHeaderException e) {
      throw new AssertionError(e);
    }
  }
}
