package org.sallyport.cli.phone;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.DatagramChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sallyport.cli.Failure;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Port;
import org.sallyport.core.net.Transport;
import org.sallyport.core.secagree.Transform;
import org.sallyport.core.settings.AccessMechanism;
import org.sallyport.core.settings.BackendChoice;
import org.sallyport.phone.PhoneConfig;
import org.sallyport.sigcomp.DictionaryFile;
import org.sallyport.sigcomp.Endpoint;
import picocli.CommandLine.Option;

/** How the phone reaches the core. */
final class AccessOptions {
  private static final int SIP_PORT = 5060;
  private static final Pattern WITH_PORT = Pattern.compile("(\\[.*\\]|[^:]*):([0-9]{1,5})");

  @Option(
      names = "--pcscf",
      required = true,
      paramLabel = "ADDR[:PORT]",
      description = "The P-CSCF. With a port, an IPv6 address stands in brackets.")
  String pcscf;

  @Option(
      names = "--local",
      paramLabel = "ADDR",
      description = "The phone's address. Default: the one that routes to the P-CSCF.")
  @Nullable String local;

  @Option(
      names = "--mechanisms",
      split = ",",
      paramLabel = "NAME",
      description =
          "What the phone supports: ipsec, tls, giba (Early IMS), aka-unprotected. Default: ipsec.")
  List<String> mechanisms = new ArrayList<>();

  @Option(names = "--transport", paramLabel = "udp|tcp", description = "Default: udp.")
  Transport transport = Transport.UDP;

  @Option(
      names = "--algorithms",
      split = ",",
      paramLabel = "ALG/EALG",
      description = "The pairs to offer, such as hmac-sha-1-96/aes-cbc. Default: all.")
  List<String> algorithms = new ArrayList<>();

  @Option(names = "--release5", description = "Uses the Release 5 form of Security-Client.")
  boolean release5;

  @Option(names = "--emergency", description = "Makes an emergency registration.")
  boolean emergency;

  @Option(
      names = "--reg-id",
      paramLabel = "N",
      description = "Registers as this one of the device's flows (RFC 5626).")
  @Nullable Integer regId;

  @Option(names = "--nat", description = "Also offers UDP-enc-tun, to cross an IPv4 NAT.")
  boolean nat;

  @Option(
      names = "--nat-keep-alive",
      paramLabel = "SECONDS",
      description = "With --nat, the time between keep-alives. Default: 20.")
  @Nullable Integer natKeepAlive;

  @Option(names = "--no-ipsec", description = "Does AKA without sec-agree, and all in clear.")
  boolean noIpsec;

  @Option(
      names = "--ipsec-backend",
      paramLabel = "auto|kernel|userspace",
      description = "Who does ESP. Default: auto.")
  BackendChoice backend = BackendChoice.AUTO;

  @Option(
      names = "--sigcomp-dictionary",
      paramLabel = "FILE",
      description =
          "Compresses with SigComp. The file is the text of RFC 3485, or its raw dictionary.")
  @Nullable Path sigcompDictionary;

  InetSocketAddress pcscf() {
    return socket("--pcscf", pcscf, SIP_PORT);
  }

  static InetSocketAddress socket(String option, String text, int usualPort) {
    Matcher parts = WITH_PORT.matcher(text);
    boolean hasPort = parts.matches();
    InetAddress address =
        Addresses.literal(hasPort ? parts.group(1) : text)
            .orElseThrow(
                () ->
                    new Failure(
                        "%s must be an IP address, such as 192.0.2.1 or [2001:db8::1]:%d."
                            .formatted(option, usualPort)));
    return new InetSocketAddress(
        address, hasPort ? Port.checked(Integer.parseInt(parts.group(2))) : usualPort);
  }

  InetAddress local() {
    return local == null ? sourceFor("--pcscf", pcscf()) : Addresses.parse(local);
  }

  static InetAddress sourceFor(String option, InetSocketAddress peer) {
    // Connecting a UDP socket asks the routing table, and sends nothing.
    try (DatagramChannel probe = DatagramChannel.open()) {
      return ((InetSocketAddress) probe.connect(peer).getLocalAddress()).getAddress();
    } catch (IOException e) {
      throw new Failure(
          "This machine has no route to " + Addresses.hostPort(peer) + ". Check " + option + ".",
          e);
    }
  }

  List<AccessMechanism> mechanisms() {
    if (mechanisms.isEmpty()) {
      return List.of(noIpsec ? AccessMechanism.AKA_UNPROTECTED : AccessMechanism.IPSEC);
    }
    if (noIpsec) {
      throw new Failure("--no-ipsec is short for --mechanisms aka-unprotected. Give only one.");
    }
    return mechanisms.stream().map(AccessOptions::mechanism).toList();
  }

  private static AccessMechanism mechanism(String word) {
    return Stream.of(AccessMechanism.values())
        .filter(it -> it.name().replace('_', '-').equalsIgnoreCase(word.strip()))
        .findFirst()
        .orElseThrow(() -> new Failure("--mechanisms takes ipsec, tls, giba and aka-unprotected."));
  }

  boolean supports(AccessMechanism mechanism) {
    return mechanisms().contains(mechanism);
  }

  private Endpoint sigcomp(Path dictionary) {
    if (mechanisms().equals(List.of(AccessMechanism.TLS))) {
      throw new Failure("There is no SigComp on TLS. Leave --sigcomp-dictionary out.");
    }
    try {
      return new Endpoint(DictionaryFile.read(dictionary));
    } catch (IOException e) {
      throw new Failure(String.valueOf(e.getMessage()), e);
    }
  }

  private void applyNat(PhoneConfig config) {
    if (nat && (release5 || !supports(AccessMechanism.IPSEC))) {
      throw new Failure(
          "--nat needs IPsec, and not its Release 5 form. TLS crosses a NAT without it.");
    }
    if (natKeepAlive != null && (!nat || natKeepAlive < 1)) {
      throw new Failure("--nat-keep-alive goes with --nat, and is 1 second or more.");
    }
    if (natKeepAlive != null) {
      config.natTraversal(Duration.ofSeconds(natKeepAlive));
    } else if (nat) {
      config.natTraversal();
    }
  }

  PhoneConfig applyTo(PhoneConfig config) {
    if (!supports(AccessMechanism.IPSEC) && (release5 || !algorithms.isEmpty())) {
      throw new Failure("--release5 and --algorithms need IPsec. Leave them out, or use ipsec.");
    }
    if (transport == Transport.TLS) {
      throw new Failure("--transport is udp or tcp. For TLS, give --mechanisms tls.");
    }
    applyNat(config);
    if (release5) {
      config.release5();
    }
    if (emergency) {
      config.emergency();
    }
    if (regId != null) {
      if (regId < 1) {
        throw new Failure("--reg-id counts from 1.");
      }
      config.flow(regId);
    }
    if (!algorithms.isEmpty()) {
      config.transforms(algorithms.stream().map(Transform::parse).toArray(Transform[]::new));
    }
    if (sigcompDictionary != null) {
      config.sigcomp(sigcomp(sigcompDictionary));
    }
    return config.transport(transport).mechanisms(mechanisms().toArray(AccessMechanism[]::new));
  }
}
