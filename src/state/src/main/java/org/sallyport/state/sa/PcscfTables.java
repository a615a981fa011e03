package org.sallyport.state.sa;

import java.security.SecureRandom;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.access.NonIpsecBinding;
import org.sallyport.core.access.NonIpsecBindingStore;
import org.sallyport.core.access.NonIpsecBindings;
import org.sallyport.core.access.StoreWriter;
import org.sallyport.core.access.UeContext;
import org.sallyport.core.concurrent.PerUserExecutor;
import org.sallyport.core.concurrent.Sync;
import org.sallyport.core.esp.SaSet;
import org.sallyport.core.esp.SequenceRange;
import org.sallyport.core.identity.ContactKey;
import org.sallyport.core.identity.Impi;
import org.sallyport.core.reason.Journal;
import org.sallyport.core.sa.SaSetEntry;
import org.sallyport.core.sa.SaStore;
import org.sallyport.core.sa.SaStore.StoredPhone;
import org.sallyport.core.sa.SaTable;
import org.sallyport.core.sa.SaTableDependencies;
import org.sallyport.core.settings.Settings;
import org.sallyport.core.time.Scheduler;
import org.sallyport.core.time.TimeSource;
import org.sallyport.ipsec.ra.IpsecConnectionFactory;

/** The P-CSCF's phones in memory, with the threads that store them and end what expires. */
public final class PcscfTables {

  private final Scheduler sweeper = TimeSource.SYSTEM.newScheduler("sa-sweeper");
  private final PerUserExecutor<Impi> writers =
      new PerUserExecutor<>("pcscf-store", PerUserExecutor.Limits.NONE);
  private final AdapterBackend backend;
  private final SaTable table;
  private final NonIpsecBindings bindings;
  private volatile @Nullable Consumer<List<UeContext>> onLostSas;

  /**
   * @param sync makes what is committed durable
   */
  record Sources(
      IpsecConnectionFactory adapter,
      Supplier<Settings> settings,
      Journal journal,
      SaRows rows,
      NonIpsecBindingRows bindingRows,
      Sync sync,
      LeftSets left) {}

  /**
   * @param outbound the sequence numbers of new sets
   * @param save commits a phone's row
   */
  PcscfTables(Sources sources, SequenceRange outbound, Consumer<StoredPhone> save) {

    SecureRandom random = new SecureRandom();
    StoreWriter writer = new StoreWriter(writers);
    backend = new AdapterBackend(sources.adapter(), sources.left(), outbound);
    table =
        new SaTable(
            new SaTableDependencies(
                sources.settings(),
                InstantSource.system(),
                random,
                backend,
                new DurableSets(sources, save),
                writer,
                sources.journal()));
    bindings =
        new NonIpsecBindings(
            InstantSource.system(),
            random,
            new DurableBindings(sources),
            writer,
            sources.journal());
  }

  public SaTable table() {
    return table;
  }

  /** The phones that are registered without SAs. */
  public NonIpsecBindings bindings() {
    return bindings;
  }

  /** Is told while a set's SAs can still carry the end of its connections. */
  public void beforeRemoval(Consumer<SaSet> listener) {
    backend.beforeRemoval(listener);
  }

  /** Is told of phones whose SAs another program has deleted from the kernel. */
  public void onLostSas(Consumer<List<UeContext>> listener) {
    onLostSas = listener;
  }

  /** From now on it ends what expires, except while it may not act. */
  void sweepWhile(BooleanSupplier mayAct) {
    sweeper.every(Duration.ofMillis(200), mayAct, table::sweep);
    sweeper.every(Duration.ofSeconds(5), mayAct, bindings::sweep);
    sweeper.every(Duration.ofSeconds(1), mayAct, this::reportLostSas);
  }

  Optional<SaSetEntry> entryOf(SaSet set) {
    return table.find(
        set.ue().portC().at(set.ueAddress()), set.pcscf().portS().at(set.pcscfAddress()));
  }

  /** Such sets can only send, so the NOTIFY that tells their phones must go over UDP. */
  private void reportLostSas() {
    Consumer<List<UeContext>> listener = onLostSas;
    if (listener == null) {
      return;
    }
    List<UeContext> phones =
        backend.takeLostSets().stream()
            .flatMap(set -> entryOf(set).flatMap(SaSetEntry::ueContext).stream())
            .distinct()
            .toList();
    phones.forEach(phone -> table.revise(phone.contactKey(), UeContext::onUdp));
    if (!phones.isEmpty()) {
      listener.accept(phones);
    }
  }

  /** Stores what waits. The sets stay in the back end. */
  void close() {
    sweeper.close();
    writers.close();
  }

  private record DurableSets(Sources sources, Consumer<StoredPhone> commit) implements SaStore {
    @Override
    public void save(StoredPhone phone) {
      commit.accept(phone);
    }

    @Override
    public void delete(ContactKey contactKey) {
      sources.rows().delete(contactKey);
    }

    @Override
    public CompletableFuture<Void> sync() {
      return sources.sync().start();
    }
  }

  private record DurableBindings(Sources sources) implements NonIpsecBindingStore {
    @Override
    public void save(NonIpsecBinding binding) {
      sources.bindingRows().save(binding);
    }

    @Override
    public void delete(ContactKey contactKey) {
      sources.bindingRows().delete(contactKey);
    }

    @Override
    public CompletableFuture<Void> sync() {
      return sources.sync().start();
    }

    @Override
    public boolean keepsTls() {
      return sources.settings().get().pair().isPresent();
    }
  }
}
