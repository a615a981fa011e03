package org.sallyport.core.access;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.sallyport.core.concurrent.Sync;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.identity.Impu;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Flow;
import org.sallyport.core.net.Transport;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.settings.AccessMechanism;

class NonIpsecBindingsTest implements NonIpsecBindingStore {
  private final Set<Impi> stored = new HashSet<>();
  private Instant now = Instant.EPOCH;
  private final NonIpsecBindings bindings =
      new NonIpsecBindings(
          () -> now, new Random(1), this, new StoreWriter(Runnable::run), (who, why) -> {});

  @Test
  void eachEndsWhenItsOwnTimeIsUp() throws Refusal {
    Impi late = register(1, 300);
    Impi early = register(2, 100);
    assertThat(leftAt(99)).containsExactlyInAnyOrder(early, late);
    assertThat(leftAt(100)).containsExactly(late);

    Impi between = register(3, 200);
    assertThat(leftAt(199)).containsExactlyInAnyOrder(between, late);
    assertThat(leftAt(200)).containsExactly(late);
    assertThat(leftAt(300)).isEmpty();
  }

  @Test
  void aRefreshMovesTheEndEitherWay() throws Refusal {
    Impi phone = register(1, 100);
    register(1, 500);
    assertThat(leftAt(100)).containsExactly(phone);

    register(1, 200);
    assertThat(leftAt(200)).isEmpty();
  }

  private Impi register(int number, long until) throws Refusal {
    Impi impi = new Impi("user" + number + "@ims.test");
    Impu impu = new Impu("sip:" + impi.value());
    Flow origin = new Flow(Transport.UDP, at("192.0.2.99"), at("192.0.2." + number));
    AccessMechanism mechanism = AccessMechanism.GIBA;
    bindings
        .registered(
            new NonIpsecBinding(
                bindings.ueContext(ContactKey.of(impi), mechanism), mechanism, origin),
            new RegisteredIdentitySet(impu, List.of(impu), List.of(), Instant.ofEpochSecond(until)))
        .join();
    return impi;
  }

  private static InetSocketAddress at(String address) {
    return new InetSocketAddress(Addresses.parse(address), 5060);
  }

  private List<Impi> leftAt(long second) {
    now = Instant.ofEpochSecond(second);
    bindings.sweep();
    List<Impi> left = bindings.all().stream().map(NonIpsecBinding::impi).toList();
    assertThat(stored).containsExactlyInAnyOrderElementsOf(left);
    return left;
  }

  @Override
  public void save(NonIpsecBinding binding) {
    stored.add(binding.impi());
  }

  @Override
  public void delete(ContactKey key) {
    stored.remove(key.impi());
  }

  @Override
  public CompletableFuture<Void> sync() {
    return Sync.NOT_NEEDED.start();
  }
}
