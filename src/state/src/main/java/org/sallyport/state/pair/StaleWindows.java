package org.sallyport.state.pair;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;

/**
 * Whether the pair has served without the database, so that the stored replay windows may be far
 * behind. It is a file, since the node may restart before the database returns.
 */
final class StaleWindows {
  private final Path file;
  private boolean isSet;

  StaleWindows(Path data) {
    file = data.resolve("ipsec/stale-windows");
    isSet = Files.exists(file);
  }

  synchronized boolean isSet() {
    return isSet;
  }

  synchronized void set() throws IOException {
    if (!isSet) {
      Path directory = Files.createDirectories(Objects.requireNonNull(file.getParent()));
      Files.write(file, new byte[0]);
      try (FileChannel entries = FileChannel.open(directory)) {
        entries.force(true);
      }
      isSet = true;
    }
  }

  synchronized void clear() throws IOException {
    if (isSet) {
      Files.deleteIfExists(file);
      isSet = false;
    }
  }
}
