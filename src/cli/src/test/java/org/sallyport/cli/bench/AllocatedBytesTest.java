package org.sallyport.cli.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.sallyport.cli.Failure;

class AllocatedBytesTest {
  @Test
  void newThreadsCountWholeAndEndedOnesAreTold() {
    AllocatedBytes before =
        AllocatedBytes.parse(
            """
            "main" #1 prio=5 os_prio=0 cpu=9.1ms elapsed=2.0s allocated=99000K defined_classes=3 tid=0x1
            "boot" #7 daemon prio=5 os_prio=0 cpu=1.0ms elapsed=1.0s allocated=512B defined_classes=0 tid=0x2
            """);
    AllocatedBytes after =
        AllocatedBytes.parse(
            """
            "main" #1 prio=5 os_prio=0 cpu=9.9ms elapsed=3.0s allocated=3000M defined_classes=3 tid=0x1
               java.lang.Thread.State: RUNNABLE
            "worker #1" #9 [411] prio=5 os_prio=0 cpu=1.0ms elapsed=1.0s allocated=40B defined_classes=0 tid=0x3
            "GC Thread#0" os_prio=0 cpu=3.0ms elapsed=3.0s tid=0x4 nid=0x5 runnable
            """);

    assertThat(after.since(before)).isEqualTo(3000L * 1024 * 1024 - 99000L * 1024 + 40);
    assertThat(after.threadsEndedSince(before)).isEqualTo(1);
  }

  @Test
  void aDumpWithoutCountersIsNotTakenForZero() {
    assertThatThrownBy(() -> AllocatedBytes.parse("\"main\" #1 prio=5 os_prio=0 tid=0x1\n"))
        .isInstanceOf(Failure.class);
  }
}
