package org.sallyport.cli.manage;

import org.sallyport.cli.DataOption;
import org.sallyport.core.cluster.PairStatus;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code sallyport handover}. */
@Command(
    name = "handover",
    description = "Has the standby of this node's P-CSCF pair take over, without losing a request.")
public final class HandoverCommand implements Runnable {
  @Mixin private DataOption data;
  @Mixin private Listing listing;

  @Option(
      names = "--wait",
      paramLabel = "SECONDS",
      description = "How long pending requests, such as ringing calls, may take. Default: 10")
  private int waitSeconds = 10;

  @Option(names = "--force", description = "Hands over even if some are still pending then.")
  private boolean force;

  @Override
  public void run() {
    PairStatus pair = data.api().handOver(waitSeconds, force);
    listing.print(pair, () -> pair.serving() + " serves now. This node stands by.\n");
  }
}
