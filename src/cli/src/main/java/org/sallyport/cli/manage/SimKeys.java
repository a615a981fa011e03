package org.sallyport.cli.manage;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.sallyport.capture.Sims;
import org.sallyport.cli.Failure;
import org.sallyport.core.aka.AkaAlgorithm;
import org.sallyport.core.aka.Milenage;
import org.sallyport.core.aka.XorAlgorithm;
import org.sallyport.hss.file.SubscriberFile;
import org.sallyport.hss.subscriber.Batch;
import org.sallyport.hss.subscriber.SimKind;
import org.sallyport.hss.subscriber.Subscription;

/** The keys and numbers of a subscriber file, by IMSI and by IMPI. */
final class SimKeys implements Sims {
  static final SimKeys NONE = new SimKeys(List.of());

  /** The reader wants one. A capture's phones are found by their IMSI under any domain. */
  private static final String ANY_DOMAIN = "ims.invalid";

  private final List<Subscription> rows;
  private final Map<String, Subscription> byName = new HashMap<>();

  private SimKeys(List<Subscription> rows) {
    this.rows = rows;
    for (Subscription row : rows) {
      byName.put(row.identities().imsi().digits(), row);
      row.identities().ownImpi().ifPresent(impi -> byName.put(impi.value(), row));
    }
  }

  static SimKeys read(Path file) {
    Batch batch;
    try (InputStream in = Files.newInputStream(file)) {
      batch =
          SubscriberFile.readWithinHeap(in.readNBytes(SubscriberFile.MAX_BYTES + 1), ANY_DOMAIN);
    } catch (IOException e) {
      throw Failure.of("Cannot read " + file, e);
    }
    if (!batch.errors().isEmpty()) {
      throw new Failure("Cannot use " + file + ". " + batch.errors().get(0).sentence());
    }
    if (batch.subscriptions().stream().noneMatch(SimKeys::hasKeys)) {
      throw new Failure(file + " has no AKA keys. Give the list that has ki and opc.");
    }
    return new SimKeys(batch.subscriptions());
  }

  @Override
  public Optional<AkaAlgorithm> of(String name) {
    return Optional.ofNullable(byName.get(name))
        .filter(SimKeys::hasKeys)
        .map(
            row ->
                row.sim() == SimKind.XOR
                    ? new XorAlgorithm(row.k().orElseThrow())
                    : new Milenage(row.k().orElseThrow(), row.opc().orElseThrow()));
  }

  /** Of the SIMs that have this number. */
  List<String> imsisOf(String number) {
    return rows.stream()
        .map(Subscription::identities)
        .filter(names -> names.msisdn().filter(one -> one.digits().equals(number)).isPresent())
        .map(names -> names.imsi().digits())
        .toList();
  }

  private static boolean hasKeys(Subscription row) {
    return row.sim().doesAka() && !row.lacksKeys();
  }
}
