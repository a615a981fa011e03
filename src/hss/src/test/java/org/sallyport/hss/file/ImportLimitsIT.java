package org.sallyport.hss.file;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.sallyport.hss.subscriber.RowError;
import org.sallyport.hss.subscriber.Subscription;

class ImportLimitsIT {
  private static final long MIB = 1024 * 1024;

  /** The heap is what a server with 512 MB has to spare. */
  @Test
  void everyOversizedFileIsRefusedInASmallHeap() throws Exception {
    Process reader =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx256m",
                "-cp",
                System.getProperty("java.class.path"),
                OversizedFile.class.getName())
            .redirectErrorStream(true)
            .start();
    List<String> lines =
        new String(reader.getInputStream().readAllBytes(), StandardCharsets.UTF_8).lines().toList();

    assertThat(reader.waitFor()).as("%s", lines).isZero();
    for (OversizedFile file : OversizedFile.values()) {
      assertThat(lines)
          .filteredOn(line -> line.startsWith(file + " "))
          .singleElement()
          .asString()
          .contains(file.refusal);
    }
  }

  @Test
  void theHeapLimitsTheRows() {
    assertThat(ImportLimits.rows(495 * MIB))
        .isEqualTo(ImportLimits.rows(512 * MIB))
        .isEqualTo(80_000);
    assertThat(ImportLimits.rows(1024 * MIB)).isEqualTo(SubscriberFile.MAX_ROWS);
    byte[] two =
        "imsi,msisdn\n001010000000001,1\n001010000000002,2".getBytes(StandardCharsets.UTF_8);
    assertThat(SubscriberFile.read(two, "a", 2).subscriptions()).hasSize(2);
    assertThat(SubscriberFile.read(two, "a", 1).errors())
        .singleElement()
        .extracting(RowError::cure)
        .asString()
        .contains("-Xmx");
  }

  /** The text is edited in blocks, whose edges must change nothing. */
  @Test
  void aLongFileKeepsItsRowsAndLineNumbers() {
    Random random = new Random(7);
    for (String end : List.of("\n", "\r\n", "\r")) {
      StringBuilder csv = new StringBuilder("imsi,msisdn,remark");
      StringBuilder json = new StringBuilder("[");
      for (int i = 0; i < 8000; i++) {
        String remark = "\u00e9".repeat(random.nextInt(40));
        csv.append("%s00101%010d,4917%07d,%s".formatted(end, i, i, remark));
        json.append("{imsi:'00101%010d',sqn:Long('%d'),remark:'%s'},".formatted(i, i, remark));
      }
      assertThat(read(csv.toString()))
          .hasSize(8000)
          .allMatch(
              one ->
                  one.place().line()
                      == 2 + Long.parseLong(one.identities().imsi().digits().substring(5)));
      assertThat(read(json + "]"))
          .hasSize(8000)
          .allMatch(one -> one.sqn().value() == one.place().document() - 1);
    }
  }

  private static List<Subscription> read(String text) {
    return SubscriberFile.read(text.getBytes(StandardCharsets.UTF_8), "a").subscriptions();
  }
}
