package org.sallyport.core.history;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;

/**
 * A file that is replaced whole or not at all. It is compressed, and gzip's CRC shows any damage.
 */
final class SavedFile {
  private static final int BUFFER = 64 * 1024;

  private final Path file;
  private final String format;

  /** Writes the content. */
  interface Encoder {
    void write(DataOutputStream out) throws IOException;
  }

  /** Reads the content. */
  interface Decoder<T> {
    T read(DataInputStream in) throws IOException;
  }

  /**
   * @param format names the layout and its version
   */
  SavedFile(Path file, String format) {
    this.file = file;
    this.format = format;
  }

  void write(Encoder content) throws IOException {
    Files.createDirectories(file.toAbsolutePath().getParent());
    Path draft = file.resolveSibling(file.getFileName() + ".new");
    Files.deleteIfExists(draft);
    try (FileChannel channel =
            FileChannel.open(
                draft,
                Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE),
                PosixFilePermissions.asFileAttribute(
                    PosixFilePermissions.fromString("rw-------")));
        GZIPOutputStream gzip = new GZIPOutputStream(Channels.newOutputStream(channel), BUFFER)) {
      DataOutputStream out = new DataOutputStream(new BufferedOutputStream(gzip, BUFFER));
      out.writeUTF(format);
      content.write(out);
      out.flush();
      gzip.finish();
      channel.force(false);
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  /** Empty if there is no such file. */
  <T> Optional<T> read(Decoder<T> content) throws IOException {
    if (Files.notExists(file)) {
      return Optional.empty();
    }
    // A first pass checks the CRC, so that no damaged count or name is ever believed.
    try (DataInputStream whole = open()) {
      whole.transferTo(OutputStream.nullOutputStream());
    }
    try (DataInputStream in = open()) {
      if (!in.readUTF().equals(format)) {
        throw new IOException("it is not in the format " + format);
      }
      return Optional.of(content.read(in));
    }
  }

  private DataInputStream open() throws IOException {
    InputStream raw = Files.newInputStream(file);
    try {
      return new DataInputStream(new BufferedInputStream(new GZIPInputStream(raw, BUFFER), BUFFER));
    } catch (IOException notGzip) {
      raw.close();
      throw notGzip;
    }
  }

  static <T> List<T> readList(DataInputStream in, Decoder<T> item) throws IOException {
    List<T> items = new ArrayList<>();
    for (int left = in.readInt(); left > 0; left--) {
      items.add(item.read(in));
    }
    return items;
  }
}
