package org.sallyport.cli.manage;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.sallyport.api.Imported;
import org.sallyport.api.Terminal;
import org.sallyport.cli.Failure;
import org.sallyport.cli.api.ManagementApi;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.core.settings.SettingKeys;
import org.sallyport.core.settings.Settings;
import org.sallyport.hss.file.SubscriberFile;
import org.sallyport.hss.subscriber.ImportReport;
import org.sallyport.hss.subscriber.RowError;

/** A subscriber file on its way to the server. */
public final class SubscriberUpload {
  private final Path file;
  private final byte[] content;

  private SubscriberUpload(Path file, byte[] content) {
    this.file = file;
    this.content = content;
  }

  /** Refuses a file that is too large without reading it. */
  static SubscriberUpload of(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      if (Files.size(file) <= SubscriberFile.MAX_BYTES) {
        byte[] content = in.readNBytes(SubscriberFile.MAX_BYTES + 1);
        // A pipe has no size.
        if (content.length <= SubscriberFile.MAX_BYTES) {
          return new SubscriberUpload(file, content);
        }
      }
    } catch (IOException e) {
      throw Failure.of("Cannot read " + file, e);
    }
    throw refusal(List.of(SubscriberFile.TOO_LARGE));
  }

  /** For a server that is yet to start: refuses all that shows without its database. */
  public static SubscriberUpload checked(Path file, Settings settings) {
    if (!settings.get(SettingKeys.HSS).isEmpty()) {
      throw new Failure(
          "--subscribers fills the built-in HSS, but this run uses the outside HSS "
              + settings.text(SettingKeys.HSS)
              + ". Manage the subscribers there, or run without the setting hss.");
    }
    if (!settings.runs(NodeRole.HSS)) {
      throw new Failure("--subscribers needs the role hss. Give it to a node that has that role.");
    }
    SubscriberUpload upload = of(file);
    List<RowError> errors =
        SubscriberFile.read(upload.content, settings.get(SettingKeys.DOMAIN)).errors();
    if (!errors.isEmpty()) {
      throw refusal(errors);
    }
    return upload;
  }

  /** Imports it, with progress while that lasts, and prints the report. */
  public void send(ManagementApi api, boolean dryRun) {
    Imported report =
        ProgressLine.onStandardError()
            .during(() -> api.importSubscribers(content, dryRun), api::importProgress);
    System.out.println(Terminal.safe("Read " + file + " as " + report.format() + "."));
    System.out.println(report);
  }

  private static Failure refusal(List<RowError> errors) {
    return new Failure(ImportReport.refused(errors).refusal());
  }
}
