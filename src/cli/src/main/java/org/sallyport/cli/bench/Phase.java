package org.sallyport.cli.bench;

import java.util.Locale;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.sallyport.phone.load.Activity;
import org.sallyport.phone.load.Group;
import org.sallyport.phone.load.Report;

/**
 * One load, and the CPU that it took.
 *
 * @param serverCpuMs for each completed attempt
 * @param generatorCpuMs for each offered attempt
 */
record Phase(double serverCpuMs, double generatorCpuMs, Report load) {
  static Phase of(LongSupplier serverCpuMs, Supplier<Report> load) {
    long server = serverCpuMs.getAsLong();
    long generator = ProcessUsage.ownCpuMs(ProcessHandle.current());
    Report report = load.get();
    generator = ProcessUsage.ownCpuMs(ProcessHandle.current()) - generator;
    server = serverCpuMs.getAsLong() - server;
    Bench.say(
        String.format(
            Locale.ROOT,
            "  %.0f a second: %d of %d completed, p99 %.1f ms",
            report.offeredPerSecond(),
            report.completed(),
            report.offered(),
            report.latency().p99Ms()));
    return new Phase(
        (double) server / report.completed(), (double) generator / report.offered(), report);
  }

  static Phase of(ServerUnderTest core, Group phones, Activity activity, double rate, int count) {
    return of(core::cpuMs, () -> phones.run(activity, rate, count));
  }

  /** Whether the core kept up: nearly all completed, and no queue built up. */
  boolean keptUp() {
    return load.completed() >= 0.95 * load.offered()
        && load.completedPerSecond() >= 0.9 * load.offeredPerSecond();
  }
}
