package org.sallyport.sip.dns;

import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.stream.Collectors;
import org.sallyport.core.net.Addresses;
import org.sallyport.core.net.Transport;
import org.sallyport.sip.dns.Servers.Server;
import org.xbill.DNS.AAAARecord;
import org.xbill.DNS.ARecord;
import org.xbill.DNS.DClass;
import org.xbill.DNS.ExtendedResolver;
import org.xbill.DNS.NAPTRRecord;
import org.xbill.DNS.Name;
import org.xbill.DNS.NioClient;
import org.xbill.DNS.Record;
import org.xbill.DNS.Resolver;
import org.xbill.DNS.ResolverConfig;
import org.xbill.DNS.SRVRecord;
import org.xbill.DNS.SimpleResolver;
import org.xbill.DNS.TextParseException;
import org.xbill.DNS.Type;
import org.xbill.DNS.hosts.HostsFileParser;
import org.xbill.DNS.lookup.LookupResult;
import org.xbill.DNS.lookup.LookupSession;
import org.xbill.DNS.lookup.NoSuchDomainException;
import org.xbill.DNS.lookup.NoSuchRRSetException;

/** The procedure of RFC 3263 4, on dnsjava: NAPTR, then SRV, then addresses. It keeps nothing. */
final class DnsLookup implements AutoCloseable {
  static final int MAX_SERVERS = 16;

  /** For one question. After that it is asked again, of the next server if there is one. */
  private static final Duration RETRY = Duration.ofSeconds(1);

  private static final int TRIES = 3;
  private static final Duration LIMIT = Duration.ofSeconds(10);
  private static final Duration HOSTS_FILE_LIFETIME = Duration.ofSeconds(30);
  private static final Servers NONE = new Servers(List.of(), Duration.ZERO);

  /** TLS is used only where a setting asks for it, since DNS can be forged. */
  private static final Map<String, Transport> SERVICES =
      Map.of("SIP+D2U", Transport.UDP, "SIP+D2T", Transport.TCP);

  private final List<InetSocketAddress> servers;
  private final LookupSession session;
  private final HostsFileParser hosts = new HostsFileParser();
  private final int addressType;

  private record Service(Name name, Transport transport) {}

  /**
   * @param chosen none for the machine's own
   * @param local only addresses of its family can be reached
   */
  DnsLookup(List<InetSocketAddress> chosen, InetAddress local, Executor thread) {
    // The hook would hold the deployment after its removal.
    System.setProperty("dnsjava.nio.register_shutdown_hook", "false");
    servers = chosen.isEmpty() ? ResolverConfig.getCurrentConfig().servers() : chosen;
    addressType = local instanceof Inet6Address ? Type.AAAA : Type.A;
    ExtendedResolver resolver =
        new ExtendedResolver(servers.stream().map(DnsLookup::at).toArray(Resolver[]::new));
    resolver.setRetries(TRIES);
    resolver.setTimeout(LIMIT);
    session = LookupSession.builder().resolver(resolver).executor(thread).build();
  }

  private static Resolver at(InetSocketAddress server) {
    SimpleResolver resolver = new SimpleResolver(server);
    resolver.setTimeout(RETRY);
    return resolver;
  }

  /** For a sentence. */
  String servers() {
    return servers.stream().map(Addresses::hostPort).collect(Collectors.joining(", "));
  }

  /** Fails if DNS gives no verdict. It may read /etc/hosts. */
  CompletableFuture<Servers> find(Query query) {
    try {
      Name name = Name.fromString(query.host(), Name.root);
      Transport usual = query.transport().orElse(Transport.UDP);
      Optional<InetAddress> listed = hosts.getAddressForHost(name, addressType);
      if (listed.isPresent()) {
        return CompletableFuture.completedFuture(
            new Servers(
                List.of(new Server(listed.get(), OptionalInt.empty(), usual, 0, 0)),
                HOSTS_FILE_LIFETIME));
      }
      if (query.hasPort()) {
        return addresses(name, usual, Optional.empty());
      }
      return services(name, query)
          .thenCompose(this::firstWithServers)
          .thenCompose(
              found ->
                  found.all().isEmpty()
                      ? addresses(name, usual, Optional.empty())
                      : CompletableFuture.completedFuture(found));
    } catch (TextParseException noName) {
      return CompletableFuture.completedFuture(NONE);
    } catch (IOException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  /** RFC 3263 4.1. Among equals UDP comes first, as it does without NAPTR. */
  private CompletableFuture<List<Service>> services(Name name, Query query)
      throws TextParseException {
    if (query.transport().isPresent()) {
      return CompletableFuture.completedFuture(List.of(service(name, query.transport().get())));
    }
    List<Service> usual = List.of(service(name, Transport.UDP), service(name, Transport.TCP));
    return ask(name, Type.NAPTR, NAPTRRecord.class)
        .thenApply(
            records ->
                records.stream()
                    .sorted(
                        Comparator.comparingInt(NAPTRRecord::getOrder)
                            .thenComparingInt(NAPTRRecord::getPreference)
                            .thenComparing(NAPTRRecord::getService, Comparator.reverseOrder()))
                    .flatMap(record -> service(record).stream())
                    .limit(MAX_SERVERS)
                    .toList())
        .thenApply(named -> named.isEmpty() ? usual : named);
  }

  private static Optional<Service> service(NAPTRRecord record) {
    return Optional.ofNullable(SERVICES.get(record.getService().toUpperCase(Locale.ROOT)))
        .filter(any -> record.getFlags().equalsIgnoreCase("s"))
        .map(transport -> new Service(record.getReplacement(), transport));
  }

  private static Service service(Name name, Transport transport) throws TextParseException {
    String prefix =
        switch (transport) {
          case UDP -> "_sip._udp";
          case TCP -> "_sip._tcp";
          case TLS -> "_sips._tcp";
        };
    return new Service(Name.fromString(prefix, name), transport);
  }

  private CompletableFuture<Servers> firstWithServers(List<Service> services) {
    if (services.isEmpty()) {
      return CompletableFuture.completedFuture(NONE);
    }
    return ask(services.get(0).name, Type.SRV, SRVRecord.class)
        .thenCompose(records -> targets(records, services.get(0).transport))
        .thenCompose(
            found ->
                found.all().isEmpty()
                    ? firstWithServers(services.subList(1, services.size()))
                    : CompletableFuture.completedFuture(found));
  }

  /** One target that cannot be looked up does not cost the others. */
  private CompletableFuture<Servers> targets(List<SRVRecord> records, Transport transport) {
    List<CompletableFuture<Servers>> each =
        records.stream()
            .filter(record -> !record.getTarget().equals(Name.root) && record.getPort() != 0)
            .sorted(Comparator.comparingInt(SRVRecord::getPriority))
            .limit(MAX_SERVERS)
            .map(record -> addresses(record.getTarget(), transport, Optional.of(record)))
            .toList();
    return CompletableFuture.allOf(each.toArray(CompletableFuture<?>[]::new))
        .handle(
            (done, failure) -> {
              List<Servers> found =
                  each.stream()
                      .map(one -> one.exceptionally(failed -> NONE).join())
                      .filter(one -> !one.all().isEmpty())
                      .toList();
              if (found.isEmpty() && failure != null) {
                throw new CompletionException(failure);
              }
              return new Servers(
                  found.stream().flatMap(one -> one.all().stream()).limit(MAX_SERVERS).toList(),
                  found.stream()
                      .map(Servers::timeToLive)
                      .min(Duration::compareTo)
                      .orElse(Duration.ZERO));
            });
  }

  private CompletableFuture<Servers> addresses(
      Name name, Transport transport, Optional<SRVRecord> service) {
    return ask(name, addressType, Record.class)
        .thenApply(
            records ->
                new Servers(
                    records.stream()
                        .limit(MAX_SERVERS)
                        .map(record -> server(record, transport, service))
                        .toList(),
                    Duration.ofSeconds(
                        records.stream()
                            .mapToLong(Record::getTTL)
                            .reduce(
                                service.map(Record::getTTL).orElse((long) Integer.MAX_VALUE),
                                Math::min))));
  }

  private static Server server(Record record, Transport transport, Optional<SRVRecord> service) {
    return new Server(
        record instanceof ARecord a ? a.getAddress() : ((AAAARecord) record).getAddress(),
        service.map(srv -> OptionalInt.of(srv.getPort())).orElse(OptionalInt.empty()),
        transport,
        service.map(SRVRecord::getPriority).orElse(0),
        service.map(SRVRecord::getWeight).orElse(0));
  }

  private <T extends Record> CompletableFuture<List<T>> ask(Name name, int type, Class<T> kind) {
    return session
        .lookupAsync(name, type, DClass.IN)
        .toCompletableFuture()
        .thenApply(LookupResult::getRecords)
        .exceptionally(DnsLookup::noneIfUnknown)
        .thenApply(
            records ->
                records.stream().filter(one -> one.getType() == type).map(kind::cast).toList());
  }

  private static List<Record> noneIfUnknown(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof NoSuchDomainException || cause instanceof NoSuchRRSetException) {
        return List.of();
      }
    }
    throw new CompletionException(failure);
  }

  /** Ends dnsjava's thread, which would hold the deployment. */
  @Override
  public void close() {
    NioClient.close();
  }
}
