package org.sallyport.tls;

import java.net.Socket;
import java.security.Principal;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedKeyManager;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.history.BoundedMap;

/** Gives each handshake of a server the certificate that is in force when it begins. */
public final class CurrentKeyManager extends X509ExtendedKeyManager {
  private final Supplier<Identity> source;

  /** By alias, so that a replacement in mid-handshake cannot part a key from its certificate. */
  private final BoundedMap<String, Identity> recent = new BoundedMap<>(4);

  public CurrentKeyManager(Supplier<Identity> source) {
    this.source = source;
  }

  @Override
  public @Nullable String chooseEngineServerAlias(
      String keyType, Principal @Nullable [] issuers, @Nullable SSLEngine engine) {
    Identity identity = source.get();
    if (!identity.certificate().getPublicKey().getAlgorithm().equals(keyType)) {
      return null;
    }
    String alias = HexFormat.of().formatHex(identity.certificate().getSignature());
    recent.put(alias, identity);
    return alias;
  }

  @Override
  public @Nullable String chooseServerAlias(
      String keyType, Principal @Nullable [] issuers, @Nullable Socket socket) {
    return chooseEngineServerAlias(keyType, issuers, null);
  }

  @Override
  public String[] getServerAliases(String keyType, Principal @Nullable [] issuers) {
    return Stream.ofNullable(chooseEngineServerAlias(keyType, issuers, null))
        .toArray(String[]::new);
  }

  @Override
  public X509Certificate[] getCertificateChain(String alias) {
    return recent.get(alias).map(Identity::chain).orElse(List.of()).toArray(X509Certificate[]::new);
  }

  @Override
  public @Nullable PrivateKey getPrivateKey(String alias) {
    return recent.get(alias).map(Identity::key).orElse(null);
  }

  @Override
  public String[] getClientAliases(String keyType, Principal @Nullable [] issuers) {
    return new String[0];
  }

  @Override
  public @Nullable String chooseClientAlias(
      String[] keyTypes, Principal @Nullable [] issuers, @Nullable Socket socket) {
    return null;
  }
}
