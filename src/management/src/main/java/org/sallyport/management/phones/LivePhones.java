package org.sallyport.management.phones;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.sallyport.core.access.NonIpsecBinding;
import org.sallyport.core.access.NonIpsecBindings;
import org.sallyport.core.sa.SaSetEntry;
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
    counts.put(AccessMechanism.IPSEC, table.current().size());
    bindings.inOrder().forEach(phone -> counts.merge(phone.mechanism(), 1, Integer::sum));
    return counts;
  }

  /** Of all phones, in order of IMPI. It looks at none behind the page's end. */
  Page page(int offset, int limit) {
    List<LivePhone> page = new ArrayList<>();
    Iterator<LivePhone> phones = new InOrder();
    for (int skipped = 0; skipped < offset && phones.hasNext(); skipped++) {
      phones.next();
    }
    while (page.size() < limit && phones.hasNext()) {
      page.add(phones.next());
    }
    return new Page(page, table.current().size() + bindings.size());
  }

  /** The same of those that match, which takes a look at each. */
  Page page(Predicate<LivePhone> wanted, int offset, int limit) {
    List<LivePhone> page = new ArrayList<>();
    int total = 0;
    for (Iterator<LivePhone> phones = new InOrder(); phones.hasNext(); ) {
      LivePhone phone = phones.next();
      if (wanted.test(phone) && total++ >= offset && page.size() < limit) {
        page.add(phone);
      }
    }
    return new Page(page, total);
  }

  /** Merges the two tables, each of which is in order. */
  private final class InOrder implements Iterator<LivePhone> {
    private final Iterator<SaSetEntry> sets = table.current().inOrder().iterator();
    private final Iterator<NonIpsecBinding> others = bindings.inOrder().iterator();
    private @Nullable LivePhone onSas = nextOnSas();
    private @Nullable LivePhone onBinding = nextOnBinding();

    @Override
    public boolean hasNext() {
      return onSas != null || onBinding != null;
    }

    @Override
    public LivePhone next() {
      LivePhone first = onSas;
      if (first != null && (onBinding == null || BY_IMPI.compare(first, onBinding) <= 0)) {
        onSas = nextOnSas();
        return first;
      }
      first = onBinding;
      if (first == null) {
        throw new NoSuchElementException();
      }
      onBinding = nextOnBinding();
      return first;
    }

    private @Nullable LivePhone nextOnSas() {
      if (!sets.hasNext()) {
        return null;
      }
      SaSetEntry entry = sets.next();
      return new LivePhone.OnSas(entry.ueContext().orElseThrow(), entry.set());
    }

    private @Nullable LivePhone nextOnBinding() {
      return others.hasNext() ? new LivePhone.OnBinding(others.next()) : null;
    }
  }
}
