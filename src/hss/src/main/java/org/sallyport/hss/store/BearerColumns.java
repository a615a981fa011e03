package org.sallyport.hss.store;

import jakarta.persistence.Column;
import jakarta.persistence.Embeddable;
import java.net.InetAddress;
import java.util.HexFormat;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.bytes.Octets;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Prefix;
import org.sallyport.cx.BearerAddress;
import org.sallyport.cx.InterfaceId;
import org.sallyport.hss.subscriber.Bearer;
import org.sallyport.hss.subscriber.Gateway;

/** The columns for a bearer in its subscriber's row. */
@Embeddable
public class BearerColumns {
  @Column(name = "bearer_ipv4")
  private @Nullable String ipv4;

  /** The prefix's first address as {@link #sortable} writes it. */
  @Column(name = "bearer_ipv6")
  private @Nullable String ipv6;

  @Column(name = "bearer_ipv6_length")
  private @Nullable Integer ipv6Length;

  @Column(name = "bearer_interface_id")
  private @Nullable String interfaceId;

  @Column(name = "bearer_session")
  private String session;

  @Column(name = "gateway_source")
  private String gatewaySource;

  @Column(name = "gateway_address")
  private @Nullable String gatewayAddress;

  @Column(name = "gateway_name")
  private @Nullable String gatewayName;

  protected BearerColumns() {}

  BearerColumns(Bearer bearer) {
    BearerAddress address = bearer.address();
    ipv4 = address.ipv4().map(Addresses::text).orElse(null);
    ipv6 = address.ipv6().map(prefix -> sortable(prefix.network())).orElse(null);
    ipv6Length = address.ipv6().map(Prefix::length).orElse(null);
    interfaceId = address.interfaceId().map(InterfaceId::hex).orElse(null);
    session = bearer.session();
    gatewaySource = Addresses.text(bearer.gateway().source());
    gatewayAddress = bearer.gateway().address().map(Addresses::text).orElse(null);
    gatewayName = bearer.gateway().name().orElse(null);
  }

  /** All 32 hex digits, so that the addresses within a prefix are a range of the index. */
  static String sortable(InetAddress ipv6) {
    return HexFormat.of().formatHex(ipv6.getAddress());
  }

  Bearer bearer() {
    return new Bearer(
        new BearerAddress(
            Optional.ofNullable(ipv4).map(Addresses::parse),
            prefix(),
            Optional.ofNullable(interfaceId).map(Octets::parseHex).map(InterfaceId::new)),
        new Gateway(
            Addresses.parse(gatewaySource),
            Optional.ofNullable(gatewayAddress).map(Addresses::parse),
            Optional.ofNullable(gatewayName)),
        session);
  }

  private Optional<Prefix> prefix() {
    return ipv6 == null || ipv6Length == null
        ? Optional.empty()
        : Optional.of(new Prefix(Addresses.parse(ipv6.replaceAll(".{4}(?!$)", "$0:")), ipv6Length));
  }
}
