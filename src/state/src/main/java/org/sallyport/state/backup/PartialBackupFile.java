package org.sallyport.state.backup;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Objects;

/** A backup file in the making. It is private, and gets its name once it is whole and on disk. */
public final class PartialBackupFile implements AutoCloseable {
  private final Path name;
  private final Path directory;
  private final Path draft;
  private final FileChannel channel;

  public PartialBackupFile(Path name) throws IOException {
    this.name = name;
    directory = Objects.requireNonNull(name.toAbsolutePath().getParent());
    draft = Files.createTempFile(directory, ".sallyport", ".part");
    channel = FileChannel.open(draft, StandardOpenOption.WRITE);
  }

  /** Removes what killed processes have left. Nobody else may be writing a backup there. */
  static void deleteAbandoned(Path directory) throws IOException {
    try (DirectoryStream<Path> drafts = Files.newDirectoryStream(directory, ".sallyport*.part")) {
      for (Path draft : drafts) {
        Files.delete(draft);
      }
    }
  }

  public OutputStream out() {
    return Channels.newOutputStream(channel);
  }

  /** Reads it back, and replaces no file. */
  public void publish() throws IOException {
    channel.force(true);
    BackupFile.open(draft);
    Files.move(draft, name);
    try (FileChannel entries = FileChannel.open(directory)) {
      entries.force(true);
    }
  }

  @Override
  public void close() throws IOException {
    channel.close();
    Files.deleteIfExists(draft);
  }
}
