package org.sallyport.management.phones;

import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.sallyport.core.access.NonIpsecBindings;
import org.sallyport.core.sa.SaSetState;
import org.sallyport.core.sa.SaTable;
import org.sallyport.core.settings.AccessMechanism;

/** Reads both of the P-CSCF's tables as one list. It takes no lock that a registration needs. */
public final class LivePhones {
  private static final Comparator<LivePhone> BY_IMPI =
      Comparator.comparing(phone -> phone.ueContext().contactKey());

  private final SaTable table;
  private final NonIpsecBindings bindings;

  /**
   * @param total how many match, on all pages
   */
  record Page(List<LivePhone> phones, int total) {}

  public LivePhones(SaTable table, NonIpsecBindings bindings) {
    this.table = table;
    this.bindings = bindings;
  }

  /** Holds every mechanism, also those that no phone uses. */
  public Map<AccessMechanism, Integer> countByMechanism() {
    Map<AccessMechanism, Integer> counts = new EnumMap<>(AccessMechanism.class);
    EnumSet.allOf(AccessMechanism.class).forEach(mechanism -> counts.put(mechanism, 0));
    forEach(phone -> counts.merge(phone.mechanism(), 1, Integer::sum));
    return counts;
  }

  /** In order of IMPI. Only the phones up to the page's end are sorted. */
  Page page(Predicate<LivePhone> wanted, int offset, int limit) {
    long end = (long) offset + limit;
    PriorityQueue<LivePhone> first = new PriorityQueue<>(BY_IMPI.reversed());
    AtomicInteger total = new AtomicInteger();
    forEach(
        phone -> {
          if (wanted.test(phone)) {
            total.incrementAndGet();
            if (first.size() < end) {
              first.add(phone);
            } else if (BY_IMPI.compare(phone, first.element()) < 0) {
              first.remove();
              first.add(phone);
            }
          }
        });
    Deque<LivePhone> page = new ArrayDeque<>();
    while (first.size() > offset) {
      page.addFirst(first.remove());
    }
    return new Page(List.copyOf(page), total.get());
  }

  private void forEach(Consumer<LivePhone> visitor) {
    table.forEach(
        entry -> {
          if (entry.state() == SaSetState.CURRENT) {
            entry
                .ueContext()
                .ifPresent(phone -> visitor.accept(new LivePhone.OnSas(phone, entry.set())));
          }
        });
    bindings.all().forEach(phone -> visitor.accept(new LivePhone.OnBinding(phone)));
  }
}
