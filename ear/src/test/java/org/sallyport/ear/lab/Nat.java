package org.sallyport.ear.lab;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import org.sallyport.cli.demo.MadeUpSim;
import org.sallyport.core.esp.Side;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.settings.BackendChoice;
import org.sallyport.ipsec.Ipsec;
import org.sallyport.ipsec.IpsecBackends;
import org.sallyport.ipsec.IpsecOptions;
import org.sallyport.ipsec.testing.Namespace;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.phone.Phones;
import org.sallyport.sipapp.lab.Child;
import org.sallyport.sipapp.lab.Lab;
import org.sallyport.sipapp.lab.User;

/**
 * A namespace that masquerades with nftables and random ports. Each of its homes is a namespace
 * with the same private address; conntrack zones keep them apart.
 */
public final class Nat implements AutoCloseable {
  public static final InetAddress PRIVATE = Addresses.parse("192.168.1.2");

  private static final AtomicInteger HOSTS = new AtomicInteger(200);

  private static final String ROUTER =
      """
      echo 1 >/proc/sys/net/ipv4/ip_forward
      echo 0 | tee /proc/sys/net/ipv4/conf/*/rp_filter
      ip address add %s/24 dev outside
      ip link set outside up
      nft -f - <<END
      table ip nat {
        chain zones { type filter hook prerouting priority raw; }
        chain marks { type filter hook prerouting priority mangle; iifname outside meta mark set ct mark; }
        chain hide { type nat hook postrouting priority srcnat; oifname outside masquerade random; }
      }
      END
      """;

  private static final String TO_HOME =
      """
      ip address add 192.168.1.1/24 dev home%1$d noprefixroute
      ip route add 192.168.1.0/24 dev home%1$d table %1$d
      ip rule add fwmark %1$d table %1$d
      nft add rule ip nat zones iifname home%1$d ct original zone set %1$d
      nft add rule ip nat marks iifname home%1$d ct mark set %1$d
      """;

  /** One flat's network, with a back end of its own. */
  public record Home(Namespace network, Phones phones) {
    /** One that offers UDP-enc-tun, has sent nothing yet, and does nothing unasked. */
    public User user(MadeUpSim sim, InetSocketAddress pcscf, UnaryOperator<PhoneConfig> change) {
      PhoneConfig config =
          sim.phone(PRIVATE, pcscf).natTraversal().automatic(false).patience(Lab.PATIENCE);
      return new User(sim, phones.create(change.apply(config)));
    }

    public Child.Result sallyport(String... arguments) {
      return checked(() -> network.call(() -> Lab.get().sallyport(arguments)));
    }
  }

  private final Namespace router = checked(Namespace::new);
  private final String id =
      checked(
          () ->
              router.call(
                  () ->
                      Files.readSymbolicLink(Path.of("/proc/thread-self"))
                          .getFileName()
                          .toString()));
  private final InetAddress address;
  private int homes;

  /** Joins a link of the phones' side, in the /24 of the server at its far end. */
  public Nat(String link, InetAddress server) {
    address =
        Addresses.parse(
            Addresses.text(server).replaceFirst("[0-9]+$", "" + HOSTS.incrementAndGet()));
    Child.start(joining(link, "outside"), "").finish().ok();
    checked(() -> router.sh(ROUTER.formatted(Addresses.text(address))));
  }

  /** Its public address. */
  public InetAddress address() {
    return address;
  }

  public Home newHome() {
    int number = ++homes;
    return checked(
        () -> {
          Namespace home = router.open(Namespace::new);
          router.connect(home, "home" + number, 1500);
          router.sh(TO_HOME.formatted(number));
          home.addAddresses("home" + number, List.of(PRIVATE));
          home.sh("ip route add default via 192.168.1.1");
          Ipsec ipsec =
              home.open(
                  () -> IpsecBackends.open(new IpsecOptions(BackendChoice.AUTO, Side.UE, null)));
          return new Home(home, home.open(() -> new Phones(ipsec)));
        });
  }

  /** Becomes a gateway on a link of the server's namespace, as soon as that link is there. */
  public void serve(String link, InetAddress gateway) {
    Lab.eventually(() -> Lab.get().startOnServer(joining(link, "inside"), "").finish().ok());
    checked(
        () ->
            router.sh(
                "ip link set inside up; ip address add "
                    + Addresses.text(gateway)
                    + "/24 dev inside"));
  }

  private List<String> joining(String link, String as) {
    return List.of("ip", "link", "add", "link", link, "name", as, "netns", id, "type", "macvlan");
  }

  @Override
  public void close() {
    checked(
        () -> {
          router.close();
          return this;
        });
  }

  private static <T> T checked(Callable<T> step) {
    try {
      return step.call();
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
  }
}
