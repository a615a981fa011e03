package org.sallyport.ear.faults;

import java.nio.file.Path;
import org.sallyport.sipapp.lab.Child;

/** A tmpfs in the lab's mount namespace. */
final class Disk implements AutoCloseable {
  private static final String FILL =
      """
      mount -o remount,size=$(($(df -k --output=used "$1" | tail -n 1) + 1024))k "$1"
      ! head -c 16M /dev/zero >"$1/filler"
      [ "$(df -k --output=avail "$1" | tail -n 1)" -eq 0 ]
      """;

  private final Path directory;

  Disk(Path directory) {
    this.directory = directory;
    run("mkdir \"$1\"; mount -t tmpfs -o size=512m,mode=700 disk \"$1\"");
  }

  /** Shrinks it first, so that filling it takes little memory. */
  void fill() {
    run(FILL);
  }

  void free() {
    run("rm \"$1/filler\"; mount -o remount,size=512m \"$1\"");
  }

  /** Keeps the server's logs. */
  @Override
  public void close() {
    run("cp -r \"$1/log\" \"$1.log\"; umount --lazy \"$1\"");
  }

  private void run(String script) {
    Child.run("bash", "-ec", script, "disk", directory.toString()).ok();
  }
}
