package org.sallyport.management.phones;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntSupplier;
import org.sallyport.core.settings.AccessMechanism;

/** Prints the CPU time of the page's queries on 100,000 phones. See docs/development.md. */
final class PhonesBenchmark {
  private static final int PHONES = 100_000;
  private static final int RUNS = 21;

  private PhonesBenchmark() {}

  public static void main(String[] arguments) {
    LivePhones phones = SyntheticPhones.of(PHONES);
    measure("first page", () -> phones.page(0, 25).total());
    measure("last page", () -> phones.page(PHONES - 25, 25).total());
    for (String search : List.of("+15550054321", "10.1.2.", "2001:db8:2:")) {
      measure("search " + search, () -> phones.page(new PhoneSearch(search), 0, 25).total());
    }
    measure("count by mechanism", () -> phones.countByMechanism().get(AccessMechanism.IPSEC));
  }

  private static void measure(String name, IntSupplier query) {
    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    long[] nanos = new long[RUNS];
    int found = 0;
    for (int run = 0; run < RUNS; run++) {
      long start = threads.getCurrentThreadCpuTime();
      found = query.getAsInt();
      nanos[run] = threads.getCurrentThreadCpuTime() - start;
    }
    Arrays.sort(nanos);
    System.out.printf("%-22s %7d found, median %4.0f ms%n", name, found, nanos[RUNS / 2] / 1e6);
  }
}
