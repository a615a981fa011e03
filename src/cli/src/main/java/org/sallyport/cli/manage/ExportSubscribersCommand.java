package org.sallyport.cli.manage;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sallyport.api.Terminal;
import org.sallyport.cli.DataOption;
import org.sallyport.cli.Failure;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sallyport subscribers export}. */
@Command(name = "export", description = "Writes all subscribers as CSV, without keys unless asked.")
final class ExportSubscribersCommand implements Runnable {
  @Mixin private DataOption data;

  @Parameters(
      arity = "0..1",
      paramLabel = "FILE",
      description = "A new file. Default: standard output.")
  private @Nullable Path file;

  @Option(
      names = "--with-keys",
      description = "Adds Ki, OPc and password hashes. FILE gets mode 600, and the server logs it.")
  private boolean withKeys;

  @Override
  public void run() {
    if (file == null) {
      print();
      return;
    }
    // It may be the only copy of a SIM list.
    if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
      throw new Failure(file + " exists. Remove it, or name another file.");
    }
    write(file, data.api().exportSubscribers(withKeys));
    System.out.println(
        Terminal.safe("Wrote " + file + (withKeys ? ", with keys." : ", without keys.")));
  }

  private void print() {
    if (withKeys) {
      throw new Failure(
          "Keys are never printed. Name a FILE, which only you will be able to read.");
    }
    System.out.writeBytes(data.api().exportSubscribers(false));
    if (System.out.checkError()) {
      throw new Failure("The export was cut off, because standard output failed. Name a FILE.");
    }
  }

  private void write(Path target, byte[] csv) {
    try {
      OutputStream created =
          Channels.newOutputStream(
              Files.newByteChannel(
                  target,
                  Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE),
                  PosixFilePermissions.asFileAttribute(
                      PosixFilePermissions.fromString(withKeys ? "rw-------" : "rw-rw-rw-"))));
      try (created) {
        created.write(csv);
      } catch (IOException e) {
        // Half an export would pass for a whole one.
        Files.delete(target);
        throw e;
      }
    } catch (IOException e) {
      throw Failure.of("Cannot write " + target, e);
    }
  }
}
